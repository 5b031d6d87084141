from django.urls import include, path

from statusboard import urls
from statusboard.demo import views

urlpatterns = [
    path("demo/", views.lobby, name="demo"),
    path("demo/enter/<slug:region>/<slug:role>/", views.enter, name="demo-enter"),
    path("demo/pace/", views.set_pace, name="demo-pace"),
    path("", include(urls)),
]
handler400, handler403 = urls.handler400, urls.handler403
handler404, handler500 = urls.handler404, urls.handler500
