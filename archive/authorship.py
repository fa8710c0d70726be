"""Who makes a change, and why. Every version records both."""

import getpass
import os
from dataclasses import dataclass


@dataclass(frozen=True)
class Authorship:
    who: str
    why: str | None = None

    def because(self, otherwise: str) -> tuple[str, str]:
        """Who and why, with `otherwise` as the reason where none was given."""
        return self.who, (self.why or "").strip() or otherwise


def local_user() -> str:
    """``TANKBOOK_USER``, or else the name of the account that runs this process."""
    try:
        return os.environ.get("TANKBOOK_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
