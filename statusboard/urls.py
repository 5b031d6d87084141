from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path
from drf_spectacular.views import SpectacularJSONAPIView

from statusboard import health, views

urlpatterns = [
    path("", views.home, name="home"),
    path("accounts/login/", LoginView.as_view(template_name="login.html"), name="login"),
    path("accounts/logout/", LogoutView.as_view(), name="logout"),
    path("", include("diversion.urls")),
    path("api/v1/schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("api/v1/docs/", views.api_reference, name="api-reference"),
    path("api/v1/", include("regions.api.urls")),
    path("api/v1/", include("diversion.api.urls")),
    path("healthz", health.healthz),
]
handler404 = views.not_found
handler500 = views.server_error
