"""The Measures page's address."""

import pytest

from tests.support.forms import text_of

PAGE = "/regions/test/measures/"


@pytest.mark.parametrize(
    ("query", "fault"),
    [
        ("facility=cedar", "needs both a facility and a measure"),
        ("facility=nowhere&measure=census", "no such facility"),
        ("facility=cedar&measure=%00", "Cedar has no such measure"),
        ("facility=cedar&measure=census&period=1y", "must be 24h, 7d or 30d"),
    ],
)
def test_a_bad_address_is_explained(stage, query, fault):
    response = stage.signed_in("viewer").get(f"{PAGE}?{query}")
    assert response.status_code == 400
    assert fault in text_of(response)


def test_a_hospital_gets_only_its_own_history_of_a_hidden_measure(cast):
    hidden = {"slug": "staff", "name": "Nurses on shift", "roles": ["duty-officer"]}
    nurse = cast.region(measures=[hidden]).signed_in("hospital")
    assert "Nurses on shift at Cedar" in text_of(nurse.get(f"{PAGE}?facility=cedar&measure=staff"))
    assert "Nurses on shift" not in text_of(nurse.get(f"{PAGE}?facility=ash&measure=staff"))
