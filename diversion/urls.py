from django.urls import path

from diversion import views

urlpatterns = [
    path("", views.board, name="board"),
    path("facilities/<slug:facility>/console/", views.console, name="console"),
    path("desk/", views.desk, name="desk"),
    path("policy/", views.policy, name="policy"),
    path("log/", views.log, name="log"),
]
