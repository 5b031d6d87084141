from django.http import HttpRequest, HttpResponse

from statusboard.middleware import View


def mark_responses(get_response: View) -> View:
    """Mark every response as Statusboard's, so that a browser can tell it from a proxy's error."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response["X-Statusboard"] = "1"
        return response

    return middleware
