import io
import json

import pytest
from django.core.management import call_command


@pytest.fixture
def import_history(tmp_path):
    def run(source, *options, region="test"):
        path, out = source, io.StringIO()
        if isinstance(source, str | bytes):
            path = tmp_path / "old.csv"
            path.write_bytes(source.encode() if isinstance(source, str) else source)
        call_command("import_history", path, "--region", region, "--json", *options, stdout=out)
        return json.loads(out.getvalue())

    return run
