from django.urls import path

from regions.api import views

urlpatterns = [
    path("regions/", views.RegionsView.as_view()),
    path("regions/<slug:region>/facilities/", views.FacilitiesView.as_view()),
    path("regions/<slug:region>/sectors/", views.SectorsView.as_view()),
]
