"""API tokens. A token has its account's rights, or only those to read."""

from archive.references import NotFoundError
from formats.findings import error
from portal import access, audit, keys
from portal.actors import Actor


def create(actor: Actor, name: str, *, read_only: bool) -> str:
    """Returns the secret, which cannot be shown again."""
    secret = keys.new_secret("tbt")
    tokens = access.require_user(actor).tokens
    tokens.create(name=name, digest=keys.digest(secret), read_only=read_only)
    audit.record(actor, "token-created", detail=name)
    return secret


def revoke(actor: Actor, token_id: int) -> None:
    token = access.require_user(actor).tokens.filter(pk=token_id).first()
    if token is None:
        raise NotFoundError(error("not-found", "You have no such token."))
    token.delete()
    audit.record(actor, "token-revoked", detail=token.name)
