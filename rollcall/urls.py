from django.urls import path

from rollcall import pages
from rollcall.announcements.views import announcements

urlpatterns = [
    path("roll-call/", pages.roll_call, name="roll-call"),
    path("roll-call/log/", pages.roll_call_log, name="roll-call-log"),
    path("announcements/", announcements, name="announcements"),
    path("beds/", pages.beds, name="beds"),
    path("incidents/", pages.incidents, name="incidents"),
    path("incidents/<int:number>/", pages.incident, name="incident"),
]
