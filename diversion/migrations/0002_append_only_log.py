from typing import Any

from django.db import migrations

REFUSAL = "The event log is append-only."
GUARDS = {
    "postgresql": [
        "CREATE FUNCTION refuse_log_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$",
        "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON diversion_loggedevent "
        "FOR EACH ROW EXECUTE FUNCTION refuse_log_change()",
    ],
    # SQLite drops these whenever a later migration rebuilds the table, which must add them again.
    "sqlite": [
        f"CREATE TRIGGER append_only_{change} BEFORE {change} ON diversion_loggedevent "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for change in ("update", "delete")
    ],
}


def guard_the_log(apps: Any, schema_editor: Any) -> None:
    for statement in GUARDS[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("diversion", "0001_initial")]
    operations = [migrations.RunPython(guard_the_log)]
