"""A row of the table of routes and roles. Each module of ``routes/`` lists some as ``ROWS``."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

Need = Literal["anyone", "account", "admin", "self", "viewer", "editor", "owner"]


@dataclass(frozen=True)
class Row:
    method: str
    path: str
    """With ``{campaign}``, ``{run}``, and whatever `prepare` returns. It may have a query."""
    needs: Need
    """``viewer`` may read the campaign. ``self`` is a thing of the account "editor", which is
    absent for others, and which administrators are not tried on."""
    status: int = 200
    """What those who are let in get."""
    data: Any = None
    """A form; text in it is filled in as `path` is. A function of the names may stand for it."""
    json: Any = None
    options: dict[str, Any] = field(default_factory=dict)
    """More for Django's test client, such as ``headers`` or ``content_type``."""
    prepare: Callable[[Any, str], dict[str, Any]] | None = None
    """Is given the world and the campaign's id, and returns more names."""

    def __str__(self):
        return f"{self.method} {self.path}"
