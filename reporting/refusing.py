"""Refusals that say which run, file or campaign they are about."""

from collections.abc import Iterator
from contextlib import contextmanager

from formats.findings import RefusalError, error
from tankstats.errors import MethodError


@contextmanager
def refusing_in(label: str) -> Iterator[None]:
    """A method that has no answer refuses, and a refusal that names no file names `label`."""
    try:
        yield
    except MethodError as fault:
        raise RefusalError(error("no-answer", str(fault), file=label)) from None
    except RefusalError as refusal:
        raise type(refusal)(*(each.in_file(label) for each in refusal.findings)) from None
