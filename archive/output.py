"""Writing the files that a user asked for, so that a failure leaves none half written."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from formats.findings import RefusalError, error


@contextmanager
def whole_or_absent(path: Path) -> Iterator[tuple[Path, list[Path]]]:
    """A scratch folder beside `path`, whose files move out when all are written; and their list."""
    written: list[Path] = []
    try:
        with tempfile.TemporaryDirectory(prefix=".tankbook-", dir=path.parent) as name:
            yield Path(name), written
            for file in sorted(each for each in Path(name).rglob("*") if each.is_file()):
                target = path.parent / file.relative_to(name)
                target.parent.mkdir(parents=True, exist_ok=True)
                written.append(file.replace(target))
    except OSError as fault:
        message = f"It cannot be written: {fault.strerror}. Check the folder, and its free space."
        raise RefusalError(error("cannot-write", message, file=str(path))) from None
