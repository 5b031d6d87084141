from django.urls import include, path

from rollcall.api import incidents, roll_calls

# A `facility` is an emergency department that the caller acts for. A `place` is any facility.
urlpatterns = [
    path("roll-calls/", roll_calls.RollCallsView.as_view()),
    path("roll-calls/schedule/", roll_calls.ScheduleView.as_view()),
    path("roll-calls/response-rates/", roll_calls.RatesView.as_view()),
    path("roll-calls/arrangements/", roll_calls.ArrangementsView.as_view()),
    path("roll-calls/arrangements/<int:number>/", roll_calls.ArrangementView.as_view()),
    path("roll-calls/<int:number>/", roll_calls.RollCallView.as_view()),
    path("roll-calls/<int:number>/answers/<slug:place>/", roll_calls.AnswerView.as_view()),
    path("roll-calls/<int:number>/attempts/<slug:place>/", roll_calls.AttemptView.as_view()),
    path("roll-calls/<int:number>/recap/", roll_calls.RecapView.as_view()),
    path("roll-calls/<int:number>/close/", roll_calls.CloseView.as_view()),
    path("confirmations/<slug:place>/", roll_calls.ConfirmationView.as_view()),
    path("announcements/", include("rollcall.announcements.api")),
    path("beds/", roll_calls.BedsView.as_view()),
    path("beds/<slug:place>/", roll_calls.BedReportView.as_view()),
    path("incidents/", incidents.IncidentsView.as_view()),
    path("incidents/<int:number>/", incidents.IncidentView.as_view()),
    path("incidents/<int:number>/ask/", incidents.AskView.as_view()),
    path("incidents/<int:number>/answers/<slug:facility>/", incidents.OfferView.as_view()),
    path("incidents/<int:number>/sent/<slug:facility>/", incidents.TransportsView.as_view()),
    path("incidents/<int:number>/transports/<int:transport>/", incidents.TransportView.as_view()),
    path("incidents/<int:number>/close/", incidents.CloseView.as_view()),
]
