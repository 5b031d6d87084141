from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Pulse",
            fields=[
                ("job", models.CharField(max_length=30, primary_key=True, serialize=False)),
                ("finished", models.DateTimeField()),
                ("failed_regions", models.JSONField(default=list)),
            ],
        ),
    ]
