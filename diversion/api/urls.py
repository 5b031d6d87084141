from django.urls import URLPattern, URLResolver, include, path

from diversion.api import ambulances, duties, hospital, oversight, reads, reports

facility = [
    path("", reads.FacilityView.as_view()),
    path("forms/", reads.FormsView.as_view()),
    path("statuses/", hospital.StatusesView.as_view()),
    path("statuses/<slug:status>/", hospital.StatusView.as_view()),
    path("statuses/<slug:status>/undo/", hospital.UndoView.as_view()),
    path("statuses/<slug:status>/approve/", oversight.ApproveView.as_view()),
    path("statuses/<slug:status>/deny/", oversight.DenyView.as_view()),
    path("acknowledge/", hospital.AcknowledgeView.as_view()),
    path("confirm/", hospital.ConfirmView.as_view()),
    path("reports/", hospital.ReportsView.as_view()),
    path("planned-outages/", hospital.PlannedOutagesView.as_view()),
    path("planned-outages/<int:number>/", hospital.PlannedOutageView.as_view()),
    path("forced-opening/", oversight.ForcedOpeningView.as_view()),
]

region: list[URLPattern | URLResolver] = [
    path("events/", reads.EventsView.as_view()),
    path("plan/", reads.PlanView.as_view()),
    path("desk/", reads.DeskView.as_view()),
    path("neighbours/", reads.NeighboursView.as_view()),
    path("presence/", reads.PresenceView.as_view()),
    path("last-day/", reads.LastDayView.as_view()),
    path("advice/", ambulances.AdviceView.as_view()),
    path("offloads/", ambulances.OffloadsView.as_view()),
    path("offloads/<int:number>/", ambulances.OffloadView.as_view()),
    path("offloads/<int:number>/corrections/", ambulances.CorrectionView.as_view()),
    path("duties/", duties.DutiesView.as_view()),
    path("duties/<int:number>/", duties.DutyView.as_view()),
    path("duties/<int:number>/decision/", duties.DecisionView.as_view()),
    path("past-board/", reports.PastBoardView.as_view()),
    *reports.routes,
    path("", include("diversion.comments.api")),
    path("", include("diversion.measures.api")),
    path("conditions/", oversight.ConditionsView.as_view()),
    path("conditions/<slug:condition>/end/", oversight.EndConditionView.as_view()),
    path("rotations/<slug:rule>/order/", oversight.RotationOrderView.as_view()),
    path("facilities/<slug:facility>/", include(facility)),
]

urlpatterns = [
    path("plan-schema/", reads.PlanSchemaView.as_view()),
    path("public/<slug:region>/board/", reads.PublicBoardView.as_view()),
    path("regions/<slug:region>/", include(region)),
]
