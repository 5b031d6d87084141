from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularJSONAPIView

from statusboard import board, first_run, health, metrics, views
from statusboard.news.api import AcknowledgeNewsView

region_api: list[URLPattern | URLResolver] = [
    path("board/", board.BoardView.as_view()),
    path(
        "facilities/<slug:facility>/news/<int:revision>/acknowledge/",
        AcknowledgeNewsView.as_view(),
    ),
    path("jobs/", include("regions.jobs.api")),
    path("", include("rollcall.api.urls")),
    path("", include("statusboard.feeds.views")),
    path("alerts/", include("statusboard.api.alerts")),
    path("alerts/", include("statusboard.api.deliveries")),
    *(
        path("admin/", include(f"statusboard.api.{part}"))
        for part in ("plans", "imports", "people", "tokens", "audit")
    ),
]

urlpatterns = [
    path("", views.home, name="home"),
    path("setup/", first_run.first_account, name="setup"),
    path("setup/region/", first_run.new_region, name="new-region"),
    path("", include("regions.urls")),
    path("", include("diversion.urls")),
    path("", include("statusboard.push.urls")),
    path("", include("statusboard.overview.urls")),
    path("regions/<slug:region>/", include("diversion.measures.views")),
    path("regions/<slug:region>/", include("rollcall.urls")),
    path("regions/<slug:region>/", include("statusboard.alerts.urls")),
    path("api/v1/schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("api/v1/docs/", views.api_reference, name="api-reference"),
    path("api/v1/", include("regions.api.urls")),
    path("api/v1/", include("diversion.api.urls")),
    path("api/v1/regions/<slug:region>/", include(region_api)),
    path("healthz", health.healthz),
    path("metrics", metrics.metrics),
]
handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
