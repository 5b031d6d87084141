from django.urls import path

from statusboard.overview import api, views

urlpatterns = [
    path("overview/", views.overview, name="overview"),
    path("api/v1/overview/", api.OverviewView.as_view()),
]
