from django.urls import path

from statusboard.push import views

urlpatterns = [
    path("manifest.webmanifest", views.manifest, name="manifest"),
    path("service-worker.js", views.service_worker, name="service-worker"),
    path("push/renew/", views.renew, name="renew-push"),
    path("push/<slug:region>/on/", views.turn_on, name="turn-push-on"),
    path("push/<slug:region>/off/", views.turn_off, name="turn-push-off"),
]
