from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("diversion", "0002_append_only_log"),
    ]

    operations = [
        migrations.AddField(
            model_name="offload",
            name="lapsed_closure",
            field=models.CharField(blank=True, default="", max_length=60),
        ),
    ]
