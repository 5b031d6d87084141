"""The manifest, the service worker, and the requests that a device makes about itself."""

from typing import cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.request import split_domain_port
from django.shortcuts import redirect
from django.templatetags.static import static
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from regions.access import actor_in
from regions.models import User
from regions.pages.base import Context, done
from regions.people import RefusalError
from regions.tokens import digest
from statusboard.alerts.models import Destination, Recipient
from statusboard.push import actions, browsers, vapid
from statusboard.push.subscriptions import parse_subscription

SERVICE_WORKER = settings.ASSETS / "static" / "app" / "push" / "service-worker.js"
DARK = "#111a28"
ICONS = [("icon", 192, "any"), ("icon", 512, "any"), ("maskable", 512, "maskable")]


@require_safe
def manifest(request: HttpRequest) -> JsonResponse:
    """Describe the app to a browser that installs it. Browsers fetch this with no session."""
    icons = [
        {
            "src": static(f"icons/{name}-{size}.png"),
            "sizes": f"{size}x{size}",
            "type": "image/png",
            "purpose": purpose,
        }
        for name, size, purpose in ICONS
    ]
    content = {
        "id": "/",
        "name": "Statusboard",
        "short_name": "Statusboard",
        "description": "Live hospital status for EMS.",
        "lang": "en-US",
        "start_url": "/",
        "scope": "/",
        "display": "standalone",
        "background_color": DARK,
        "theme_color": DARK,
        "icons": icons,
    }
    return JsonResponse(content, content_type="application/manifest+json")


@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """Serve the worker from the root, since it controls only the pages below its own address."""
    response = HttpResponse(SERVICE_WORKER.read_bytes(), "text/javascript; charset=utf-8")
    # Browsers keep checking this file, so the cookie lasts as long as the device is in use.
    if cookie := browsers.cookie_of(request):
        browsers.set_cookie(response, cookie)
    return response


def device_context(request: HttpRequest, recipient: Recipient) -> Context:
    """Give `push/device.html` what the server knows of the browser that is asking."""
    destination = actions.destination_on(browsers.browser_of(request), recipient)
    is_on = destination is not None and not destination.stopped
    return {"this_device": destination if is_on else None, "server_key": vapid.public_key()}


@require_POST
@login_required
def turn_on(request: HttpRequest, region: str) -> HttpResponse:
    """Start notifying the browser that has just subscribed."""
    actor = actor_in(region, cast(User, request.user))
    cookie = browsers.cookie_of(request) or browsers.new_cookie()
    host, _ = split_domain_port(request.get_host())
    response = redirect("own-alerts", region)
    try:
        actions.turn_on(
            actor,
            browser=digest(cookie),
            subscription=parse_subscription(request.POST.get("subscription", "")),
            label=browsers.describe_browser(request),
            contact=f"https://{host}",
        )
    except ValidationError as error:
        messages.error(request, error.message)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, "Notifications are on. Send a test to make sure they arrive.")
        browsers.set_cookie(response, cookie)
    return response


@require_POST
@login_required
def turn_off(request: HttpRequest, region: str) -> HttpResponse:
    """Stop notifying this browser of the signed-in person's alerts in one region."""
    actor = actor_in(region, cast(User, request.user))
    for destination in Destination.objects.filter(
        device__browser=browsers.browser_of(request),
        recipient__region=actor.region,
        recipient__person__user=actor.user_id,
    ):
        actions.turn_off(actor, destination)
    return done(request, "Notifications are off on this device.", "own-alerts", region)


@require_POST
@csrf_exempt
def renew(request: HttpRequest) -> HttpResponse:
    """Take the subscription that replaces a browser's old one.

    The service worker has no CSRF token and may have no session, so the device's cookie is its
    proof. Another site can send neither that cookie nor JSON.
    """
    if request.content_type != "application/json":
        return JsonResponse({"detail": "Send JSON."}, status=415)
    try:
        subscription = parse_subscription(request.body)
    except ValidationError as error:
        return JsonResponse({"detail": error.message}, status=400)
    if not actions.renew(browsers.browser_of(request), subscription, request.user.pk):
        return JsonResponse({"detail": "This device gets no notifications."}, status=404)
    return HttpResponse(status=204)
