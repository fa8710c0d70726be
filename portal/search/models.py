"""The part of the index that is searched. `portal.search.indexing` alone writes it."""

from django.db import models

from portal.models import CampaignEntry, RunEntry


class Batch(models.Model):
    """The runs of a campaign that agree in every facet. Facets are counted by batch, not by run."""

    campaign = models.ForeignKey(CampaignEntry, models.CASCADE, related_name="+")
    campaign_id: str
    digest = models.CharField(max_length=64, unique=True)
    facility = models.TextField()
    process = models.TextField()
    year = models.TextField()
    quantities = models.JSONField()
    conditions = models.JSONField()
    """The unit of each numeric condition, by its key."""
    channels = models.TextField()
    """All their names."""
    words = models.TextField(blank=True)
    """Its own and its campaign's."""
    run_count = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.campaign_id}, {self.process}"


class Listing(models.Model):
    """A run that can be found. A withdrawn or damaged run has none."""

    run = models.OneToOneField(RunEntry, models.CASCADE, primary_key=True)
    batch = models.ForeignKey(Batch, models.CASCADE, related_name="listings")
    words = models.TextField()

    def __str__(self) -> str:
        return str(self.run)


class Level(models.Model):
    """A numeric condition of a run, in the unit that it was stated in."""

    listing = models.ForeignKey(Listing, models.CASCADE, db_index=False)
    batch = models.ForeignKey(Batch, models.DO_NOTHING, db_index=False, db_constraint=False)
    """The listing's, repeated so that a range is counted from one index."""
    key = models.TextField()
    value = models.FloatField()

    class Meta:
        indexes = [
            models.Index(fields=["batch", "key", "value", "listing"], name="levels"),
            models.Index(fields=["listing", "key", "value"], name="levels_of_a_run"),
        ]

    def __str__(self) -> str:
        return f"{self.key} = {self.value}"
