"""Limits on guessing passwords."""

from collections.abc import Iterator
from contextlib import contextmanager

from portal import throttle
from portal.models import User

_SECONDS = 15 * 60
_FROM_ONE_ADDRESS = 5
_FROM_ANYWHERE = 50
_ON_ANY_ACCOUNT = 50


@contextmanager
def counted_guess(username: str, address: str) -> Iterator[None]:
    """Count a wrong password, unless the block ends without raising.

    A guess is counted before it is checked, so that many at once gain nothing. The tight limit is
    by account and address, so that a stranger's few guesses do not lock its owner out. An account
    is known by its password's hash, so that a reset clears its counts.
    """
    known = User.objects.filter(username__iexact=username).first()
    account = known.password if known else username.casefold()
    network = throttle.network_of(address)
    limits = {
        f"guess {account} from {network}": _FROM_ONE_ADDRESS,
        f"guess from {network}": _ON_ANY_ACCOUNT,
        f"guess {account}": _FROM_ANYWHERE,
    }
    for key, limit in limits.items():
        throttle.spend(key, limit=limit, seconds=_SECONDS, what="Too many wrong passwords.")
    yield
    for key in limits:
        throttle.refund(key)
