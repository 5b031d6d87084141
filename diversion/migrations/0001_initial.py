import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("regions", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ConditionSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField(null=True)),
                ("scope", models.CharField(max_length=60)),
                ("condition", models.CharField(max_length=60)),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="conditions",
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Duty",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("title", models.CharField(max_length=160)),
                ("rule", models.CharField(blank=True, max_length=60)),
                ("fields", models.JSONField(default=list)),
                ("scope", models.CharField(max_length=60)),
                ("owed_by", models.CharField(max_length=10)),
                ("author", models.CharField(blank=True, max_length=40)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("accepted", "Accepted"),
                            ("waived", "Waived"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("first_revision", models.PositiveBigIntegerField()),
                ("revision", models.PositiveBigIntegerField()),
                ("opened", models.DateTimeField()),
                ("due", models.DateTimeField(null=True)),
                ("reminder", models.DateTimeField(null=True)),
                ("submitted", models.DateTimeField(null=True)),
                ("late", models.BooleanField(default=False)),
                ("answers", models.JSONField(null=True)),
                ("remarks", models.TextField(blank=True)),
                ("facts", models.JSONField(null=True)),
                (
                    "condition",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="diversion.conditionspan",
                    ),
                ),
                (
                    "follows",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sequels",
                        to="diversion.duty",
                    ),
                ),
                (
                    "plan_version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.planversion",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DutyStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("accepted", "Accepted"),
                            ("waived", "Waived"),
                        ],
                        max_length=10,
                    ),
                ),
                ("time", models.DateTimeField()),
                ("by", models.CharField(max_length=320)),
                ("note", models.TextField(blank=True)),
                ("answers", models.JSONField(null=True)),
                (
                    "duty",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="diversion.duty",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="EpisodeHistory",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField(null=True)),
                ("number", models.PositiveBigIntegerField(db_index=True)),
                ("status", models.CharField(max_length=60)),
                ("reason", models.TextField(blank=True)),
                ("authorized_by", models.TextField(blank=True)),
                ("answers", models.JSONField(default=dict)),
                ("ended_as", models.CharField(blank=True, max_length=30)),
                ("ended_by_rule", models.CharField(blank=True, max_length=60)),
                (
                    "facility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="episodes",
                        to="regions.facility",
                    ),
                ),
                (
                    "plan_version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.planversion",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="duty",
            name="episode",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="duties",
                to="diversion.episodehistory",
            ),
        ),
        migrations.CreateModel(
            name="HistoryImport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("name", models.CharField(max_length=255)),
                ("by", models.CharField(max_length=320)),
                ("began", models.DateTimeField()),
                ("touched", models.DateTimeField()),
                (
                    "state",
                    models.CharField(
                        choices=[("running", "Running"), ("done", "Done"), ("removed", "Removed")],
                        default="running",
                        max_length=10,
                    ),
                ),
                ("total", models.PositiveIntegerField()),
                ("stored", models.PositiveIntegerField(default=0)),
                ("names", models.JSONField(default=dict)),
                (
                    "region",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HonouredSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField(null=True)),
                (
                    "episode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="honoured",
                        to="diversion.episodehistory",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ImportedEpisode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("status", models.CharField(max_length=60)),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("reason", models.TextField(blank=True)),
                (
                    "facility",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.facility",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="episodes",
                        to="diversion.historyimport",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LoggedEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveBigIntegerField()),
                ("kind", models.CharField(max_length=30)),
                ("time", models.DateTimeField()),
                ("recorded", models.DateTimeField()),
                ("scope", models.CharField(blank=True, max_length=60)),
                ("status", models.CharField(blank=True, max_length=60)),
                ("rule", models.CharField(blank=True, max_length=60)),
                ("actor", models.CharField(blank=True, max_length=320)),
                ("role", models.CharField(blank=True, max_length=20)),
                ("on_behalf_of", models.CharField(blank=True, max_length=320)),
                ("message", models.TextField()),
                ("data", models.JSONField()),
                (
                    "plan_version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.planversion",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="regions.region",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LoggedRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time", models.DateTimeField()),
                ("data", models.JSONField()),
                ("facility", models.CharField(blank=True, max_length=60)),
                ("status", models.CharField(blank=True, max_length=60)),
                ("outcome", models.CharField(max_length=10)),
                ("rule", models.CharField(blank=True, max_length=60)),
                (
                    "region",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requests",
                        to="regions.region",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Offload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("reference", models.CharField(max_length=60)),
                ("unit", models.CharField(max_length=40)),
                ("first_revision", models.PositiveBigIntegerField()),
                ("stage", models.CharField(max_length=12)),
                ("began", models.DateTimeField()),
                ("en_route", models.DateTimeField(null=True)),
                ("arrived", models.DateTimeField(null=True)),
                ("transferred", models.DateTimeField(null=True)),
                ("in_service", models.DateTimeField(null=True)),
                ("lapses", models.DateTimeField(null=True)),
                (
                    "flag",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("never-cleared", "Never Cleared"),
                            ("time-missing", "Time Missing"),
                            ("out-of-order", "Out Of Order"),
                            ("too-long", "Too Long"),
                            ("duplicate", "Duplicate"),
                        ],
                        max_length=20,
                    ),
                ),
                ("diverting", models.JSONField(default=list)),
                ("reason", models.TextField(blank=True)),
                (
                    "facility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.facility",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="duty",
            name="offload",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="duties",
                to="diversion.offload",
            ),
        ),
        migrations.CreateModel(
            name="OffloadMessage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("en-route", "En Route"),
                            ("arrived", "Arrived"),
                            ("transferred", "Transferred"),
                            ("in-service", "In Service"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=12,
                    ),
                ),
                ("time", models.DateTimeField(null=True)),
                ("reason", models.TextField(blank=True)),
                ("correction", models.BooleanField(default=False)),
                (
                    "facility",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.facility",
                    ),
                ),
                (
                    "offload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="messages",
                        to="diversion.offload",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RegionState",
            fields=[
                (
                    "region",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="state",
                        serialize=False,
                        to="regions.region",
                    ),
                ),
                ("revision", models.PositiveBigIntegerField(default=0)),
                ("stamp", models.UUIDField(default=uuid.uuid4)),
                ("state", models.JSONField(default=dict)),
                ("next_deadline", models.DateTimeField(db_index=True, null=True)),
                (
                    "plan_version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.planversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RememberedAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("caller", models.CharField(max_length=40)),
                ("key", models.CharField(max_length=200)),
                ("fingerprint", models.CharField(max_length=64)),
                ("answer", models.JSONField()),
                ("created", models.DateTimeField(db_index=True)),
                (
                    "region",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.region",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Checkpoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveBigIntegerField()),
                ("time", models.DateTimeField()),
                ("state", models.JSONField()),
                (
                    "plan_version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.planversion",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["region", "time"], name="checkpoints_by_time")],
            },
        ),
        migrations.AddConstraint(
            model_name="conditionspan",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gte", models.F("start"))), name="conditionspan_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="conditionspan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end", None)),
                fields=("region", "scope", "condition"),
                name="one_running_condition",
            ),
        ),
        migrations.AddIndex(
            model_name="episodehistory",
            index=models.Index(fields=["facility", "end", "start"], name="episodes_by_time"),
        ),
        migrations.AddConstraint(
            model_name="episodehistory",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gte", models.F("start"))), name="episodehistory_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="episodehistory",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end", None)),
                fields=("facility", "status"),
                name="one_running_episode",
            ),
        ),
        migrations.AddConstraint(
            model_name="historyimport",
            constraint=models.UniqueConstraint(
                fields=("region", "number"), name="historyimport_number"
            ),
        ),
        migrations.AddIndex(
            model_name="honouredspan",
            index=models.Index(fields=["end"], name="honoured_by_end"),
        ),
        migrations.AddConstraint(
            model_name="honouredspan",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gte", models.F("start"))), name="honouredspan_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="honouredspan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end", None)), fields=("episode",), name="honoured_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="importedepisode",
            constraint=models.UniqueConstraint(
                fields=("facility", "end", "start", "status"), name="imported_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="importedepisode",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gt", models.F("start"))), name="imported_in_order"
            ),
        ),
        migrations.AddIndex(
            model_name="loggedevent",
            index=models.Index(fields=["region", "scope", "revision"], name="events_by_scope"),
        ),
        migrations.AddIndex(
            model_name="loggedevent",
            index=models.Index(fields=["region", "kind", "time"], name="events_by_kind"),
        ),
        migrations.AddConstraint(
            model_name="loggedevent",
            constraint=models.UniqueConstraint(fields=("region", "revision"), name="one_revision"),
        ),
        migrations.AddIndex(
            model_name="loggedrequest",
            index=models.Index(fields=["region", "time"], name="requests_by_time"),
        ),
        migrations.AddIndex(
            model_name="offload",
            index=models.Index(
                condition=models.Q(("lapses__isnull", False)),
                fields=["lapses"],
                name="running_runs",
            ),
        ),
        migrations.AddIndex(
            model_name="offload",
            index=models.Index(fields=["region", "unit", "began"], name="runs_by_unit"),
        ),
        migrations.AddIndex(
            model_name="offload",
            index=models.Index(fields=["region", "arrived"], name="runs_by_arrival"),
        ),
        migrations.AddConstraint(
            model_name="offload",
            constraint=models.UniqueConstraint(fields=("region", "number"), name="offload_number"),
        ),
        migrations.AddIndex(
            model_name="duty",
            index=models.Index(
                condition=models.Q(("reminder__isnull", False)),
                fields=["reminder"],
                name="to_chase",
            ),
        ),
        migrations.AddIndex(
            model_name="duty",
            index=models.Index(fields=["region", "state", "scope"], name="duties_by_state"),
        ),
        migrations.AddIndex(
            model_name="duty",
            index=models.Index(fields=["region", "opened"], name="duties_by_time"),
        ),
        migrations.AddConstraint(
            model_name="duty",
            constraint=models.UniqueConstraint(fields=("region", "number"), name="duty_number"),
        ),
        migrations.AddConstraint(
            model_name="rememberedanswer",
            constraint=models.UniqueConstraint(
                fields=("region", "caller", "key"), name="one_answer"
            ),
        ),
    ]
