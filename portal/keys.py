"""The secrets in tokens, links and invitations. Only their digests are stored."""

import hashlib
import secrets

_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def new_secret(prefix: str) -> str:
    return f"{prefix}_{secrets.token_urlsafe(32)}"


def new_password() -> str:
    """Four groups of four that cannot be misread: 79 bits."""
    return "-".join("".join(secrets.choice(_UNMISTAKABLE) for _ in range(4)) for _ in range(4))


def digest(secret: str) -> str:
    """A plain hash will do, since 256 random bits cannot be guessed."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
