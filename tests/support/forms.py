"""Filling in a page's form as a browser would, without one."""

from html import unescape
from html.parser import HTMLParser

from django.utils.html import strip_tags


def text_of(response):
    return " ".join(unescape(strip_tags(response.content.decode())).split())


class PageForm(HTMLParser):
    """The fields in a page's main part, with the values that they show."""

    def __init__(self, client, address, response=None):
        super().__init__()
        self.client, self.address, self.values, self._open = client, address, {}, None
        self.response = response or client.get(address)
        assert self.response.status_code == 200, (address, self.response)
        self.feed(self.response.content.decode().partition("<main")[2])

    def handle_starttag(self, tag, pairs):
        given = dict(pairs)
        if (
            tag == "input"
            and "name" in given
            and (given.get("type") != "checkbox" or "checked" in given)
        ):
            default = "on" if given.get("type") == "checkbox" else ""
            self.values.setdefault(given["name"], []).append(given.get("value", default))
        elif tag in ("select", "textarea"):
            self._open = tag, given["name"]
            self.values[given["name"]] = [""] if tag == "textarea" else []
        elif tag == "option" and ("selected" in given or not self.values[self._open[1]]):
            self.values[self._open[1]] = [given["value"]]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]][0] += data.replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None

    def send(self, **changes):
        """Gives None once it is taken, and otherwise the form as it came back."""
        response = self.client.post(self.address, self.values | changes)
        return (
            None if response.status_code == 302 else PageForm(self.client, self.address, response)
        )

    @property
    def text(self):
        return text_of(self.response)
