"""Small pieces of markup that the templates of every app share."""

import re

from django import template
from django.utils.html import format_html

register = template.Library()
NUMBER = re.compile(r"\+?\(?\d[\d\s().\u2010-\u2015-]{1,}\d")
EXTENSION = re.compile(r"[\s,]*(?:x|ext\.?|extension)\s*(\d+)", re.IGNORECASE)


@register.filter
def phone_link(text: str | None) -> str:
    """Link a phone number, dialing any extension after a pause. Other text stays as it is."""
    number = NUMBER.search(text or "")
    if text is None or number is None:
        return text or ""
    digits = re.sub(r"[^\d+]", "", number[0])
    if extension := EXTENSION.match(text, number.end()):
        digits += f",{extension[1]}"
    return format_html('<a class="phone" href="tel:{}">{}</a>', digits, text)
