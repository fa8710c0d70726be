"""What lists and tables show of the archive. `portal.index` alone writes these."""

from functools import cached_property

from django.db import models
from django.utils import timezone

from formats.facts import RunFacts


class CampaignEntry(models.Model):
    id = models.CharField(max_length=64, primary_key=True)
    version = models.PositiveIntegerField(default=0)
    changed = models.DateTimeField(default=timezone.now, db_index=True)
    """When the campaign or one of its runs last changed."""
    title = models.TextField(blank=True)
    summary = models.TextField(blank=True)
    facility = models.TextField(blank=True)
    model = models.TextField(blank=True)
    license = models.TextField(blank=True)
    keywords = models.JSONField(default=list)
    words = models.TextField(blank=True)
    """All that the word filter looks in, casefolded."""
    visibility = models.CharField(max_length=16, default="private")
    public_from = models.DateField(null=True, db_index=True)
    run_count = models.PositiveIntegerField(default=0)
    """Without withdrawn runs."""
    revised = models.DateTimeField(default=timezone.now)
    """When the campaign itself last changed: its description, or its releases."""
    release_count = models.PositiveIntegerField(default=0)
    standing_releases = models.JSONField(default=list)
    """The numbers of those that are not withdrawn."""
    damage = models.TextField(blank=True)
    """Why it cannot be read. Such a campaign is private."""

    def __str__(self) -> str:
        return self.id


class RunEntry(models.Model):
    campaign = models.ForeignKey(CampaignEntry, models.CASCADE, related_name="runs")
    campaign_id: str
    name = models.CharField(max_length=64)
    """The run's id."""
    sort_key = models.TextField()
    """Puts run2 before run10."""
    version = models.PositiveIntegerField(default=0)
    changed = models.DateTimeField(default=timezone.now)
    stated = models.JSONField(default=dict)
    """`facts`, as JSON."""
    channels = models.JSONField(default=list)
    """Each a `formats.manifest.ChannelRecord`, as JSON."""
    samples = models.PositiveBigIntegerField(null=True)
    """Of the first time axis, as are `rate` and `duration`."""
    rate = models.FloatField(null=True)
    duration = models.FloatField(null=True)
    findings = models.JSONField(default=list)
    """The warnings of reading and screening, each a `Finding` as JSON."""
    withdrawn = models.TextField(blank=True)
    damage = models.TextField(blank=True)

    class Meta:
        ordering = ["sort_key", "name"]
        constraints = [models.UniqueConstraint(fields=["campaign", "name"], name="one_run")]
        indexes = [models.Index(fields=["campaign", "sort_key"], name="runs_in_order")]

    def __str__(self) -> str:
        return f"{self.campaign_id}/{self.name}"

    @cached_property
    def facts(self) -> RunFacts:
        return RunFacts.model_validate(self.stated)


class IndexPosition(models.Model):
    """The one row that says how much of the archive's ledger the index has taken in."""

    offset = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"byte {self.offset}"
