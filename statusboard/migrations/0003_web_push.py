import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("statusboard", "0002_cache"),
    ]

    operations = [
        migrations.CreateModel(
            name="Device",
            fields=[
                (
                    "destination",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="device",
                        serialize=False,
                        to="statusboard.destination",
                    ),
                ),
                ("browser", models.CharField(db_index=True, max_length=64)),
                ("keys", models.JSONField()),
                ("contact", models.CharField(max_length=300)),
            ],
        ),
        migrations.CreateModel(
            name="ServerKey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("private_pem", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="destination",
            name="stopped",
            field=models.CharField(
                blank=True,
                choices=[
                    ("signed-out", "Paused until its owner signs in on it again"),
                    ("turned-off", "Turned off"),
                    ("expired", "Expired: turn notifications on again from that device"),
                ],
                default="",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="destination",
            name="channel",
            field=models.CharField(
                choices=[
                    ("email", "Email"),
                    ("apprise", "SMS, pager or chat"),
                    ("webhook", "Webhook"),
                    ("push", "Push notification"),
                ],
                max_length=10,
            ),
        ),
    ]
