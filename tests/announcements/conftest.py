import pytest

from tests.support.measures import MEASURES

EDS = ["ash", "birch", "cedar", "dogwood", "elm"]


class Poster:
    """A dispatcher's view of a region's announcements, through the API."""

    def __init__(self, stage):
        self.stage = stage
        self.api = stage.api("dispatcher")

    def send(self, path="", method="POST", **body):
        return self.api.call(method, f"announcements/{path}", body)

    def do(self, path="", method="POST", **body):
        answer = self.send(path, method, **body)
        assert answer.status_code == 200, answer.content
        return answer.json()

    def post(self, title="Bridge closed", **body):
        return self.do(title=title, **body)

    def running(self):
        return self.api.get("board/")["announcements"]

    def awaited(self):
        return [row["slug"] for row in self.running()[0]["awaiting"]]

    def detail(self, number=1):
        return self.api.get(f"announcements/{number}/")

    def log(self):
        """List announcements' events as their kinds and their times, such as 01-05T09:00."""
        events = self.api.get("events/")["results"]
        return [
            (event["kind"].removeprefix("announcement-"), event["time"][5:16])
            for event in events
            if event["kind"].startswith("announcement-")
        ]


@pytest.fixture
def poster(cast):
    return Poster(cast.region(measures=MEASURES))
