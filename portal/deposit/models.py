"""Deposits on their way into the archive."""

import uuid
from pathlib import Path

from django.conf import settings
from django.db import models
from django.urls import reverse

from archive.ocfl.disk import current_size
from portal.models import Job, User


class Delivery(models.Model):
    """A deposit from its first file to its receipts. Only `user` can see it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(User, models.CASCADE)
    campaign = models.CharField(max_length=64, blank=True)
    """Empty while it is still to be chosen. Once set, no uploaded file can change it."""
    key = models.CharField(max_length=128, blank=True)
    """By which a program, or an editor's page, finds it again."""
    changed = models.DateTimeField(auto_now=True)
    typed = models.JSONField(default=dict)
    """What was typed on its page, by the name of the field."""
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    """The latest."""
    report = models.JSONField(default=dict)
    """The `IngestReport`, once there is one."""
    closed = models.BooleanField(default=False)
    """Everything was stored, and the uploaded files are gone."""
    uploads: "models.Manager[Upload]"

    class Meta:
        ordering = ["-changed"]

    def __str__(self) -> str:
        return str(self.id)

    def get_absolute_url(self) -> str:
        return reverse("deposit:deposit", args=[self.id])

    @property
    def folder(self) -> Path:
        return settings.HOME.path / "deposits" / str(self.id)

    @property
    def is_busy(self) -> bool:
        return self.job is not None and not self.job.is_over


class Upload(models.Model):
    """One file. It lies under its number, so that its name never reaches a web process's disk."""

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="uploads")
    name = models.CharField(max_length=1000)
    size = models.PositiveBigIntegerField()
    sha512 = models.CharField(max_length=128, blank=True)
    modified = models.CharField(max_length=64, blank=True)
    """With the size and the checksum, it tells a resumed file from a changed one."""

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["delivery", "name"], name="one_upload")]

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> Path:
        return self.delivery.folder / "uploads" / str(self.pk)

    @property
    def received(self) -> int:
        """The disk is the truth, so that a crash cannot count a piece that was lost."""
        try:
            return current_size(self.path)
        except FileNotFoundError:
            return 0

    @property
    def is_complete(self) -> bool:
        return self.received == self.size


class Claim(models.Model):
    """Keeps an id for the one user who is creating a campaign of that name."""

    campaign = models.CharField(max_length=64, primary_key=True)
    """In lower case."""
    user = models.ForeignKey(User, models.CASCADE)
    made = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.campaign
