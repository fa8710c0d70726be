"""Every setting of the portal, read from ``TANKBOOK_*`` variables."""

import os
import secrets
import uuid
from collections.abc import Mapping
from contextlib import suppress
from importlib.util import find_spec
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, NonNegativeInt, PositiveInt, model_validator

from archive.home import Home
from formats.findings import RefusalError, error
from formats.model import Model
from formats.validation import validate

PREFIX = "TANKBOOK_"


def _scheme_among(*schemes: str) -> AfterValidator:
    def check(url: str) -> str:
        parts = urlsplit(url)
        try:
            _ = parts.port
        except ValueError:  # Its message would quote the address, which may hold a password.
            raise ValueError("Its port is not a number. In a password, write / as %2F.") from None
        if parts.scheme not in schemes:
            raise ValueError(f"Write an address that begins with {':// or '.join(schemes)}://.")
        return url

    return AfterValidator(check)


def _needs(module: str, extra: str) -> AfterValidator:
    def check(url: str) -> str:
        if find_spec(module) is None:
            raise ValueError(f"This needs the package {module}. Install tankbook[{extra}].")
        return url

    return AfterValidator(check)


def _origin(url: str) -> str:
    parts = urlsplit(url)
    if not parts.hostname or parts.path.strip("/") or parts.query or parts.username:
        raise ValueError("Write the host alone, with no path, such as https://tank.example.org.")
    return f"{parts.scheme}://{parts.netloc}"


class Environment(Model):
    """Each field is set by ``TANKBOOK_`` and its name in capitals."""

    url: Annotated[str, _scheme_among("https", "http"), AfterValidator(_origin)] | None = None
    allowed_hosts: str = ""
    proxies: NonNegativeInt | None = None
    nginx_downloads: bool = False
    site_name: str = "Tankbook"
    contact_email: str | None = None
    secret_key: str | None = None
    database_url: (
        Annotated[str, _scheme_among("postgresql", "postgres"), _needs("psycopg", "postgresql")]
        | None
    ) = None
    redis_url: (
        Annotated[str, _scheme_among("redis", "rediss", "unix"), _needs("redis", "redis")] | None
    ) = None
    mail_url: Annotated[str, _scheme_among("smtp", "smtps", "smtp+starttls")] | None = None
    mail_from: str | None = None
    web_processes: PositiveInt = min(os.cpu_count() or 2, 4)
    workers: PositiveInt = 2
    job_seconds: PositiveInt = 3600
    job_megabytes: int = Field(4096, ge=512)
    job_lease_seconds: PositiveInt = 30
    anonymous_analyses: NonNegativeInt = 60
    anonymous_validations: NonNegativeInt = 30
    validation_megabytes: PositiveInt = 50
    cache_gigabytes: PositiveInt = 20
    audit_days: NonNegativeInt = 30
    audit_jobs: PositiveInt = 2
    debug: bool = False

    @model_validator(mode="after")
    def _is_safe(self) -> Self:
        if self.mail_url and not self.url:
            raise ValueError("TANKBOOK_MAIL_URL needs TANKBOOK_URL, for the links in its mail.")
        if self.secret_key and len(self.secret_key) < 50:
            raise ValueError("TANKBOOK_SECRET_KEY needs 50 random characters or more.")
        if self.debug and self.is_production:
            raise ValueError("TANKBOOK_DEBUG shows private data, so an https site refuses it.")
        return self

    @classmethod
    def read(cls, variables: Mapping[str, str] = os.environ) -> Self:
        given = {name: variables.get(PREFIX + name.upper()) or None for name in cls.model_fields}
        return validate(cls, given, lambda path: PREFIX + str(path[0]).upper() if path else "")

    @property
    def is_production(self) -> bool:
        return (self.url or "").startswith("https://")

    @property
    def trusted_proxies(self) -> int:
        """Tankbook does not speak TLS itself, so an https site has a proxy in front."""
        return int(self.is_production) if self.proxies is None else self.proxies

    @property
    def hosts(self) -> list[str]:
        named = [urlsplit(self.url or "").hostname or "", *self.allowed_hosts.split(",")]
        return ["localhost", "127.0.0.1", "[::1]", *filter(None, map(str.strip, named))]


def kept_secret_key(home: Home) -> str:
    """Generated at the first start. Of two processes that start together, one's key wins."""
    path = home.secret_key
    if not path.exists():
        draft = path.with_name(f"{path.name}.{uuid.uuid4().hex}")
        draft.touch(mode=0o600)
        with draft.open("w") as file:
            file.write(secrets.token_urlsafe(48))
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileExistsError):
            path.hardlink_to(draft)
        draft.unlink()
    if not (key := path.read_text(errors="replace").strip()):
        message = "This key is empty. Restore it, or delete it: everyone then signs in again."
        raise RefusalError(error("bad-setting", message, file=str(path)))
    return key
