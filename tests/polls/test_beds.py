import pytest


def report(state, facility="kent", by=None, **body):
    return (by or state.dispatch).call("POST", f"beds/{facility}/", body)


def totals(state):
    return {c["slug"]: (c["total"], c["reporting"]) for c in state.board["beds"]["categories"]}


def test_zero_differs_from_not_reported_and_each_figure_keeps_its_own_age(state):
    report(state, beds={"ed": 0, "surge": 2})
    state.at("07:30")
    report(state, beds={"surge": 3})
    report(state, "butler", state.staff("butler"), beds={"surge": 4})
    assert [totals(state)[slug] for slug in ("ed", "surge", "holding")] == [
        (0, 1),
        (7, 2),
        (None, 0),
    ]
    [kent] = [
        row["figures"] for row in state.host.get("beds/")["facilities"] if row["slug"] == "kent"
    ]
    assert {slug: figure["time"][11:16] for slug, figure in kent.items()} == {
        "ed": "07:00",
        "surge": "07:30",
    }
    report(state, beds={"ed": None})
    assert totals(state)["ed"] == (None, 0)


@pytest.mark.parametrize("beds", [{"ed": -1}, {"ed": 1.5}, {"ed": "3"}, {"ed": True}, {"cots": 1}])
def test_what_is_no_count_is_refused_by_its_category(state, beds):
    answer = report(state, beds={"surge": 1} | beds)
    assert (answer.status_code, list(answer.json()["errors"])) == (400, [f"beds.{b}" for b in beds])
    assert totals(state)["surge"] == (None, 0)


def test_an_implausible_figure_is_queried_and_taken_once_it_is_said_to_be_right(state):
    queried = report(state, beds={"ed": 61}).json()
    assert (queried["outcome"], queried["missing"]) == ("refused", ["beds_checked"])
    report(state, beds={"ed": 61}, beds_checked=True)
    assert totals(state)["ed"] == (61, 1)


def test_only_a_hospital_has_beds_and_only_its_own(state):
    assert report(state, by=state.host, beds={"ed": 1}).status_code == 403
    assert report(state, "ri-airport", beds={"ed": 1}).status_code == 409
    assert report(state, beds={}).status_code == 409
