from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="DownloadCount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("campaign", models.CharField(max_length=64)),
                ("name", models.CharField(max_length=300)),
                ("count", models.PositiveBigIntegerField(default=0)),
                ("last", models.DateField(null=True)),
            ],
            options={
                "ordering": ["-count", "name"],
                "constraints": [
                    models.UniqueConstraint(fields=("campaign", "name"), name="one_count")
                ],
            },
        ),
    ]
