from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("regions", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="facility",
            name="neighbor_only",
            field=models.BooleanField(default=False),
        ),
    ]
