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
                ("number", models.PositiveBigIntegerField()),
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
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("end__gte", models.F("start"))),
                        name="conditionspan_in_order",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("end", None)),
                        fields=("region", "scope", "condition"),
                        name="one_running_condition",
                    ),
                ],
            },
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
        migrations.AddIndex(
            model_name="loggedevent",
            index=models.Index(fields=["region", "scope", "revision"], name="events_by_scope"),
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
        migrations.AddConstraint(
            model_name="offload",
            constraint=models.UniqueConstraint(fields=("region", "number"), name="offload_number"),
        ),
        migrations.AddConstraint(
            model_name="offload",
            constraint=models.UniqueConstraint(
                fields=("region", "reference", "unit"), name="one_run"
            ),
        ),
        migrations.AddConstraint(
            model_name="rememberedanswer",
            constraint=models.UniqueConstraint(
                fields=("region", "caller", "key"), name="one_answer"
            ),
        ),
    ]
