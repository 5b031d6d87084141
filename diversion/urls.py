from django.urls import include, path

from diversion.pages import staff, unattended

region = [
    path("", staff.board, name="board"),
    path("facilities/<slug:facility>/", staff.hospital, name="hospital"),
    path("facilities/<slug:facility>/console/", staff.console, name="console"),
    path("desk/", staff.desk, name="desk"),
    path("map/", staff.region_map, name="map"),
    path("policy/", staff.policy, name="policy"),
    path("log/", staff.log, name="log"),
    path("downtime/", staff.downtime, name="downtime"),
    path("wall/", unattended.wall, name="wall"),
]

urlpatterns = [
    path("regions/<slug:region>/", include(region)),
    path("display/<str:secret>/", unattended.display_link),
    path("public/<slug:region>/", unattended.public, name="public"),
]
