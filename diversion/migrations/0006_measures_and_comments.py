import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("diversion", "0005_latest_time"),
        ("regions", "0005_trace_makers"),
    ]

    operations = [
        migrations.CreateModel(
            name="Comment",
            fields=[
                (
                    "facility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="regions.facility",
                    ),
                ),
                ("text", models.TextField()),
                ("time", models.DateTimeField()),
                ("until", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="MeasureTracker",
            fields=[
                (
                    "facility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="regions.facility",
                    ),
                ),
                ("stamp", models.UUIDField(default=uuid.uuid4)),
                ("tracks", models.JSONField(default=dict)),
                ("recheck", models.DateTimeField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="regionstate",
            name="measures_stamp",
            field=models.UUIDField(default=uuid.uuid4),
        ),
        migrations.AddField(
            model_name="regionstate",
            name="next_check",
            field=models.DateTimeField(null=True),
        ),
        migrations.CreateModel(
            name="MeasureReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time", models.DateTimeField()),
                ("actor", models.CharField(blank=True, max_length=320)),
                ("values", models.JSONField()),
                ("inputs", models.JSONField(default=dict)),
                ("stale", models.JSONField(default=dict)),
                ("routine", models.BooleanField(default=False)),
                (
                    "facility",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.facility",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["facility", "time"], name="measure_reports_by_time"),
                    models.Index(
                        condition=models.Q(("routine", True)),
                        fields=["facility", "time"],
                        name="routine_reports",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="MeasureValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.CharField(max_length=70)),
                ("type", models.CharField(max_length=10)),
                ("number", models.FloatField(null=True)),
                ("text", models.TextField(blank=True)),
                ("inputs", models.JSONField(null=True)),
                ("time", models.DateTimeField()),
                ("stale", models.BooleanField(default=False)),
                (
                    "facility",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.facility",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("facility", "slug"), name="one_value")
                ],
            },
        ),
    ]
