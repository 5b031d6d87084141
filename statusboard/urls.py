from django.urls import include, path
from drf_spectacular.views import SpectacularJSONAPIView

from statusboard import board, first_run, health, views

urlpatterns = [
    path("", views.home, name="home"),
    path("setup/", first_run.first_account, name="setup"),
    path("setup/region/", first_run.new_region, name="new-region"),
    path("", include("regions.urls")),
    path("", include("diversion.urls")),
    path("regions/<slug:region>/", include("rollcall.urls")),
    path("api/v1/schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("api/v1/docs/", views.api_reference, name="api-reference"),
    path("api/v1/", include("regions.api.urls")),
    path("api/v1/", include("diversion.api.urls")),
    path("api/v1/regions/<slug:region>/", include("rollcall.api.urls")),
    path("api/v1/regions/<slug:region>/board/", board.BoardView.as_view()),
    path("healthz", health.healthz),
]
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
