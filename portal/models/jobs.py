"""The record of a job. The queue only carries its id."""

import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.models.accounts import User


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    kind = models.CharField(max_length=64)
    title = models.TextField()
    arguments = models.JSONField(default=dict)
    key = models.CharField(max_length=200, blank=True, db_index=True)
    """Equal for jobs that would do the same work."""
    user = models.ForeignKey(User, models.CASCADE, null=True)
    campaign = models.CharField(max_length=64, blank=True)
    """Its readers may follow the job. With none, only `user` may."""
    state = models.CharField(max_length=16, choices=State.choices, default=State.QUEUED)
    attempt = models.PositiveSmallIntegerField(default=0)
    created = models.DateTimeField(auto_now_add=True)
    seen = models.DateTimeField(default=timezone.now)
    """When it was last queued, or its worker last gave a sign of life."""
    done = models.PositiveBigIntegerField(default=0)
    total = models.PositiveBigIntegerField(default=0)
    step = models.TextField(blank=True)
    result = models.JSONField(default=dict)
    findings = models.JSONField(default=list)
    """Why it failed, each a `Finding` as JSON."""

    class Meta:
        indexes = [models.Index(fields=["state", "seen"], name="jobs_by_silence")]

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.id])

    @property
    def is_over(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)
