"""Work by the clock. Every ``tankbook worker`` has the schedule, and the first to ask does it."""

from collections.abc import Callable

from django.db import close_old_connections
from huey import crontab

from portal import throttle
from portal.jobs.broker import huey
from portal.refusals import TooOftenError

Chore = Callable[[], None]

_ONCE_IN_SECONDS = 300


def chore(*, minute: str) -> Callable[[Chore], Chore]:
    """`minute` is as in a crontab, and names minutes that are at least ten apart."""

    def declare(function: Chore) -> Chore:
        def wake() -> None:
            close_old_connections()
            if _is_first(function.__name__):
                function()

        huey.periodic_task(crontab(minute=minute), name=function.__name__, expires=600)(wake)
        return function

    return declare


def _is_first(name: str) -> bool:
    try:
        throttle.spend(f"chore {name}", limit=1, seconds=_ONCE_IN_SECONDS, what="It is done.")
    except TooOftenError:
        return False
    return True
