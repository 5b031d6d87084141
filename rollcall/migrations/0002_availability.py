from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rollcall", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="entry",
            name="ed_state",
            field=models.CharField(blank=True, db_default="", max_length=20),
        ),
        migrations.AddField(
            model_name="entry",
            name="shut_by",
            field=models.CharField(blank=True, db_default="", max_length=60),
        ),
        migrations.AddField(
            model_name="offer",
            name="unavailable_at_close",
            field=models.JSONField(null=True),
        ),
    ]
