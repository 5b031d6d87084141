import copy
import gzip
import json

import pytest
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer

from tests.compatibility.comparing import Schemas, lost_values
from tests.compatibility.record import RELEASES

STORED = {
    f.parent.name: json.loads(gzip.decompress(f.read_bytes()))
    for f in sorted(RELEASES.glob("*/openapi.json.gz"))
}


def test_every_route_of_every_release_still_takes_and_gives_what_it_did():
    now = json.loads(JSONRenderer().render(SchemaGenerator().get_schema(public=True)))
    assert {name: list(Schemas(old, now).breaks()) for name, old in STORED.items()} == {
        name: [] for name in STORED
    }


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda file, _: file["paths"].pop("/api/v1/regions/{region}/board/"), "it is gone"),
        (
            lambda _, shapes: shapes["DeclaredStatus"]["properties"].pop("honoured"),
            "honoured is gone",
        ),
        (
            lambda _, shapes: shapes["Verdict"]["properties"]["message"].update(type="integer"),
            "its type",
        ),
        (
            lambda _, shapes: shapes["NewStatus"]["required"].append("reason"),
            "reason is now needed",
        ),
        (
            lambda _, shapes: shapes["NewStatus"]["properties"]["reason"].update(maxLength=9),
            "tighter",
        ),
        (
            lambda _, shapes: shapes["UnitReport"]["properties"]["stage"]["enum"].pop(),
            "lost a choice",
        ),
    ],
    ids=["route", "field", "type", "required", "bound", "choice"],
)
def test_each_kind_of_break_is_noticed(change, fault):
    old = STORED["0.1"]
    new = copy.deepcopy(old)
    change(new, new["components"]["schemas"])
    assert fault in next(Schemas(old, new).breaks())


def test_a_value_that_is_lost_or_changed_is_noticed_and_a_new_key_is_not():
    assert len(list(lost_values({"a": [1, {"b": 2}], "c": 3}, {"a": [1, {"b": 0, "new": 1}]}))) == 2
