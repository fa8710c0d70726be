"""How often each file was downloaded. Who did it is not kept here."""

from django.db import models
from django.db.models import F
from django.utils import timezone


class DownloadCount(models.Model):
    campaign = models.CharField(max_length=64)
    name = models.CharField(max_length=300)
    count = models.PositiveBigIntegerField(default=0)
    last = models.DateField(null=True)

    class Meta:
        ordering = ["-count", "name"]
        constraints = [models.UniqueConstraint(fields=["campaign", "name"], name="one_count")]

    def __str__(self) -> str:
        return f"{self.campaign}: {self.name}"

    @classmethod
    def add(cls, campaign: str, name: str) -> None:
        own = cls.objects.filter(campaign=campaign, name=name[:300])
        cls.objects.get_or_create(campaign=campaign, name=name[:300])
        own.update(count=F("count") + 1, last=timezone.now().date())
