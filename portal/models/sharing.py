"""Who was given what. Campaigns are named by id, so that these outlive a rebuilt index."""

from django.db import models
from django.utils import timezone

from portal.models.accounts import User


class Role(models.TextChoices):
    """In rising order; each may do what those before it may."""

    READER = "reader"
    EDITOR = "editor"
    OWNER = "owner"

    def includes(self, other: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(other)


class Grant(models.Model):
    campaign = models.CharField(max_length=64)
    user = models.ForeignKey(User, models.CASCADE, related_name="grants")
    role = models.CharField(max_length=16, choices=Role.choices)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["campaign", "user"], name="one_role")]

    def __str__(self) -> str:
        return f"{self.user} is {self.role} of {self.campaign}"


class SecretLink(models.Model):
    """Lets whoever holds it read one campaign, with no account."""

    campaign = models.CharField(max_length=64, db_index=True)
    label = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(auto_now_add=True)
    expires = models.DateTimeField()
    revoked = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f'link "{self.label}"'

    @property
    def state(self) -> str:
        if self.revoked:
            return "revoked"
        return "active" if self.expires > timezone.now() else "expired"


class AuditEntry(models.Model):
    when = models.DateTimeField(auto_now_add=True)
    who = models.TextField()
    address = models.CharField(max_length=64, blank=True)
    action = models.CharField(max_length=32)
    campaign = models.CharField(max_length=64, blank=True, db_index=True)
    detail = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.who}: {self.action} {self.detail}"

    @property
    def action_in_words(self) -> str:
        return self.action.replace("-", " ").capitalize()
