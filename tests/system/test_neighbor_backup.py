"""A run to a neighbor, on data that an earlier release stored."""

import json

from tests.compatibility.record import RELEASES
from tests.support.installation import Installation

REPORT = """
from diversion.actions.offloads import report
from diversion.actions.performing import perform
from regions.access import command_line
from regions.models import Region
actor = command_line(Region.objects.get(slug="prince-georges"))
receipt = perform(actor, report, reference="n", unit="N1", stage="{stage}", facility="howard")
print(json.dumps([receipt.number, receipt.decision.message, actor.region.facilities.count()]))
"""


def report(site, stage):
    code = f"import json\n{REPORT.format(stage=stage)}"
    return json.loads(site.run("shell", "--no-imports", "-c", code))


def test_a_run_to_a_neighbor_needs_no_republishing_and_survives_a_backup(tmp_path):
    old = Installation(tmp_path / "old")
    old.run("restore", RELEASES / "0.1" / "sample.backup")
    number, _, facilities = report(old, "en-route")
    old.run("backup", file := tmp_path / "board.backup")
    new = Installation(tmp_path / "new")
    new.run("restore", file)
    same_number, message, same_facilities = report(new, "arrived")
    assert (same_number, same_facilities) == (number, facilities)
    assert message.startswith("N1 arrived at Howard University Hospital")
