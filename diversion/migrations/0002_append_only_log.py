from typing import Any

from django.db import migrations

REFUSAL = "This log is append-only."
TABLES = ["diversion_loggedevent", "regions_auditentry"]
GUARDS = {
    "postgresql": [
        "CREATE OR REPLACE FUNCTION refuse_log_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$",
        *(
            f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON {table} "
            "FOR EACH ROW EXECUTE FUNCTION refuse_log_change()"
            for table in TABLES
        ),
    ],
    # SQLite drops these whenever a later migration rebuilds the table, which must add them again.
    "sqlite": [
        f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for table in TABLES
        for change in ("update", "delete")
    ],
}


def guard_the_logs(apps: Any, schema_editor: Any) -> None:
    for statement in GUARDS[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("diversion", "0001_initial")]
    operations = [migrations.RunPython(guard_the_logs)]
