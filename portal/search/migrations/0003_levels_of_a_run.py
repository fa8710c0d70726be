from django.db import migrations, models


class Migration(migrations.Migration):
    """A second range is tested from this index alone, without reading the table."""

    dependencies = [("search", "0002_full_text")]

    operations = [
        migrations.RemoveConstraint(model_name="level", name="one_level"),
        migrations.AddIndex(
            model_name="level",
            index=models.Index(fields=["listing", "key", "value"], name="levels_of_a_run"),
        ),
    ]
