"""The refusals that only a site has. `portal.errors` gives each its status."""

from archive.references import NotFoundError
from formats.findings import RefusalError


class SignInError(RefusalError):
    """This needs an account, or the token is not valid."""


class ForbiddenError(RefusalError):
    """The actor may know that this exists, but their role does not allow it."""


class GoneError(NotFoundError):
    """It was withdrawn, and has left a tombstone."""


class TooLargeError(RefusalError):
    """An upload is past its limit."""


class TooOftenError(RefusalError):
    """A rate limit is used up."""

    retry_seconds = 60
