from django.urls import URLPattern, URLResolver, include, path

from diversion.pages import duties, reports, staff, unattended
from diversion.pages.admin import editing, history, publishing, roster, trials

admin = [
    path("", publishing.overview, name="admin"),
    path("plan/<slug:section>/", editing.section_page, name="section"),
    path("plan/<slug:section>/new/", editing.entry_page, name="new-entry"),
    path("plan/<slug:section>/edit/<slug:entry>/", editing.entry_page, name="entry"),
    path("plan/<slug:section>/remove/<slug:entry>/", editing.removal_page, name="remove-entry"),
    path("roster/", roster.roster_page, name="roster"),
    path("history/", history.history_page, name="history"),
    path("check/", trials.check_page, name="check"),
    path("what-if/", trials.what_if_page, name="what-if"),
    path("publish/", publishing.review, name="publish"),
    path("versions/", publishing.versions, name="versions"),
    path("versions/<int:number>/", publishing.version, name="version"),
    path("versions/<int:number>/restore/", publishing.review, name="restore"),
    path("files/", publishing.files, name="plan-files"),
]

region: list[URLPattern | URLResolver] = [
    path("", staff.board, name="board"),
    path("facilities/<slug:facility>/", staff.hospital, name="hospital"),
    path("facilities/<slug:facility>/console/", staff.console, name="console"),
    path("desk/", staff.desk, name="desk"),
    path("crew/", staff.crew, name="crew"),
    path("offloads/", staff.offloads, name="offloads"),
    path("map/", staff.region_map, name="map"),
    path("policy/", staff.policy, name="policy"),
    path("log/", staff.log, name="log"),
    path("downtime/", staff.downtime, name="downtime"),
    path("paperwork/", duties.paperwork, name="paperwork"),
    path("paperwork/<int:number>/", duties.duty, name="duty"),
    path("reports/", reports.reports, name="reports"),
    path("reports/packet/", reports.packet, name="packet"),
    path("reports/past-board/", reports.past, name="past"),
    path("reports/<slug:part>/", reports.reports, name="report"),
    path("wall/", unattended.wall, name="wall"),
    path("admin/", include(admin)),
]

urlpatterns = [
    path("regions/<slug:region>/", include(region)),
    path("display/<str:secret>/", unattended.display_link, name="display-link"),
    path("public/<slug:region>/", unattended.public, name="public"),
]
