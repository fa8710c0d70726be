"""The small text file that an instrument writes beside its data."""

from pathlib import Path

from formats import limits
from formats.findings import RefusalError, error
from formats.text.decoding import decode
from formats.text.source import first_bytes


def beside(path: Path, ending: str) -> tuple[Path, ...]:
    """The file of the same stem as `path` and with this ending, in either case, if there is one."""
    plain = path.with_suffix("") if path.suffix.lower() == ".gz" else path
    candidates = (plain.with_suffix(each) for each in (ending, ending.swapcase()))
    return next(((each,) for each in candidates if each != path and each.is_file()), ())


def small_text(path: Path, encoding: str | None) -> str:
    return decode(first_bytes(path, limits.LINE_BYTES), encoding)


def only_a_header(data_ending: str) -> RefusalError:
    message = (
        f"There are no measurements here: this file describes the {data_ending} file of the same "
        "name. Give that one, and keep the two together."
    )
    return RefusalError(error("no-measurements", message))
