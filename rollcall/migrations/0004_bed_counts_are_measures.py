from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("rollcall", "0003_copy_to_measures")]

    operations = [
        migrations.DeleteModel(name="BedCount"),
        migrations.CreateModel(
            name="BedCount",
            fields=[],
            options={"proxy": True, "indexes": [], "constraints": []},
            bases=("diversion.measurevalue",),
        ),
    ]
