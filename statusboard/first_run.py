"""From an empty installation to its first account and its regions."""

import re
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare, salted_hmac

from diversion.actions.publishing import publish_plan
from diversion.plan_files import open_plan, shipped_plans
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from regions.access import Actor
from regions.models import Region, User
from regions.names import new_slug
from regions.pages.base import done
from regions.pages.forms import Line, NewAccountForm
from regions.people import give_role
from regions.roles import Role


def setup_code() -> str:
    return salted_hmac("first run", "", algorithm="sha256").hexdigest()[:16]


def _from_this_machine(request: HttpRequest) -> bool:
    """Behind a proxy everyone seems local, and an installation with one has other host names."""
    proxied = settings.OTHER_HOSTS or {"x-forwarded-for", "forwarded"} & {
        *map(str.lower, request.headers)
    }
    return not proxied and request.META.get("REMOTE_ADDR") in ("127.0.0.1", "::1")


def _take_turns() -> None:
    """There may be no row of ours to lock yet, but this one always exists."""
    ContentType.objects.select_for_update().get(app_label="regions", model="region")


def first_account(request: HttpRequest) -> HttpResponse:
    if User.objects.exists():
        return redirect("home")
    code = request.GET.get("code", "").strip()
    if not (_from_this_machine(request) or constant_time_compare(code, setup_code())):
        return render(request, "setup/code.html", {"wrong": bool(code)})
    form = NewAccountForm(request.POST or None, instance=User(is_superuser=True))
    if not form.is_valid():
        return render(request, "setup/account.html", {"form": form})
    with transaction.atomic():
        _take_turns()
        if User.objects.exists():
            return redirect("home")
        user = form.save()
        for region in Region.objects.all():
            give_role(Actor(region, user.display_name, Role.ADMIN), user, Role.ADMIN)
    login(request, user)
    return redirect("home")


class RegionForm(forms.Form):
    start = forms.ChoiceField(label="Start from", required=False)
    name = Line(
        max_length=120, required=False, help_text="A shipped plan has one, if you give none."
    )
    time_zone = forms.ChoiceField(
        required=False, widget=forms.Select(attrs={"data-when": "start=", "data-own-zone": True})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        shipped = [(name, f"The example of {open_plan(name)[0].name}") for name in shipped_plans()]
        fields["start"].choices = [("", "Nothing: no hospitals and no rules"), *shipped]
        zones = sorted(
            zone for zone in available_timezones() if re.match(r"(?!Etc)[A-Z].*/|UTC", zone)
        )
        fields["time_zone"].choices = [("", "Choose"), *zip(zones, zones, strict=True)]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        for name in ("name", "time_zone") if given.get("start") == "" else ():
            if given.get(name) == "":
                self.add_error(name, "This is required.")
        return given


@login_required
def new_region(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not (isinstance(user, User) and user.is_superuser):
        raise PermissionDenied("Only the installation's operator can add a region.")
    form = RegionForm(request.POST or None)
    if not form.is_valid():
        return render(request, "setup/region.html", {"form": form})
    given = form.cleaned_data
    plan, source = open_plan(given["start"] or str(settings.STARTER_PLAN))
    with transaction.atomic():
        _take_turns()
        slug = new_slug(
            given["name"] or plan.slug, set(Region.objects.values_list("slug", flat=True))
        )
        own = {"slug": slug, "name": given["name"] or plan.name}
        own |= {} if given["start"] else {"time_zone": given["time_zone"]}
        named = plan_from_document(plan_to_document(plan) | own)
        unchanged = plan_to_document(named) == plan_to_document(plan)
        region = publish_plan(named, source if unchanged else "", user.display_name).region
        give_role(Actor(region, user.display_name, Role.ADMIN), user, Role.ADMIN)
    return done(request, f"{region.name} is set up, and you are its admin.", "admin", slug)
