"""The tag `lucide`, drawing each icon once. A page has dozens, and the library draws each anew."""

from functools import lru_cache

from django import template
from lucide.templatetags import lucide as library

register = template.Library()


@register.simple_tag
@lru_cache(maxsize=1000)
def lucide(name: str, size: int | None = 24, **attributes: str) -> str:
    return library.lucide(name, size=size, **attributes)
