from django.urls import path

from statusboard.alerts import pages

urlpatterns = [
    path("alerts/", pages.own_alerts, name="own-alerts"),
    path("admin/alerts/", pages.recipients_page, name="alert-recipients"),
    path("admin/alerts/<int:recipient>/", pages.recipient_page, name="alert-recipient"),
    path("admin/deliveries/", pages.deliveries_page, name="deliveries"),
]
