"""How long work tells how far it has come."""

from collections.abc import Callable

Progress = Callable[[int, int, str], None]
"""It is given how many steps are done, how many there are, and the name of the present one."""
