import pytest

from diversion.planning.drafts import draft_of
from tests.support.forms import PageForm


class Admin:
    def __init__(self, stage):
        self.stage, self.client = stage, stage.signed_in("admin")
        self.root = f"/regions/{stage.region.slug}/admin/"

    def form(self, path):
        return PageForm(self.client, self.root + path)

    def save(self, path, **changes):
        again = self.form(path).send(**changes)
        assert again is None, again.text

    def get(self, path):
        return self.client.get(self.root + path)

    def post(self, path, **data):
        return self.client.post(self.root + path, data, follow=True)

    @property
    def draft(self):
        return draft_of(self.stage.region)

    @property
    def audit(self):
        return [entry.message for entry in self.stage.region.audit.order_by("pk")]


@pytest.fixture
def admin_of(cast):
    return lambda *rules, **options: Admin(cast.region(*rules, **options))
