"""People, and the ways in which they prove who they are."""

from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower


class _Users(BaseUserManager["User"]):
    def get_by_natural_key(self, username: Any) -> "User":
        return self.get(username__iexact=username)


class User(AbstractBaseUser):
    """An account is closed, never deleted, so that the history keeps its meaning."""

    username = models.CharField(
        "user name",
        max_length=64,
        unique=True,
        validators=[
            RegexValidator(
                r"\A[A-Za-z0-9][A-Za-z0-9._@-]*\Z",
                "Use letters, digits and . _ @ -, beginning with a letter or digit.",
            )
        ],
    )
    name = models.CharField("full name", max_length=150, blank=True)
    email = models.EmailField("email address", blank=True)
    is_staff = models.BooleanField("administrator", default=False)
    is_active = models.BooleanField(default=True)

    tokens: "models.Manager[ApiToken]"

    objects = _Users()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = [Lower("username")]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="one_spelling",
                violation_error_message="That name is taken.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.username})" if self.name else self.username


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(default=False)
    created = models.DateTimeField(auto_now_add=True)
    last_used = models.DateField(null=True)

    def __str__(self) -> str:
        return self.name


class Invitation(models.Model):
    """The right to create one account. It is deleted when it is used."""

    digest = models.CharField(max_length=64, unique=True)
    email = models.EmailField(blank=True)
    is_staff = models.BooleanField(default=False)
    invited_by = models.ForeignKey(User, models.CASCADE, null=True)
    """None for the first administrator's."""
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return self.email or "anyone with the link"


class Tally(models.Model):
    """How often something was done lately. It is in the database, so that all hosts share it."""

    key = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveIntegerField(default=0)
    expires = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
