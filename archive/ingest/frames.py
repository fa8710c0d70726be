"""Which of a deposit's files are the frames of one flow field, where no run log says so."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from archive.ingest.folder import Folder
from formats.fields.sequence import template
from formats.findings import RefusalError
from formats.names import clean_id
from formats.reading import is_frame

_NUMBER = re.compile(r"(\d+)")


def frame_series(paths: Sequence[Path], root: Path | None = None) -> list[tuple[str, list[Path]]]:
    """Runs of the vector files of one folder whose names differ in their last changing number.

    A run is named after its folder, unless that is `root` or holds others too.
    """
    alike: defaultdict[tuple[Path, str], list[Path]] = defaultdict(list)
    for path in filter(is_frame, paths):
        alike[template(path)].append(path)
    series = [each for files in alike.values() for each in _by_prefix(files) if len(each[1]) > 1]
    folders = Counter(files[0].parent for _, files in series)

    def name(prefix: str, folder: Path) -> str:
        is_alone = folders[folder] == 1 and folder != root
        return clean_id(folder.absolute().name if is_alone else prefix.rstrip("._- ") or "frames")

    return [(name(prefix, files[0].parent), files) for prefix, files in series]


def _by_prefix(files: Sequence[Path]) -> list[tuple[str, list[Path]]]:
    """``run1_001`` and ``run2_001`` are of two runs."""
    parts = [_NUMBER.split(path.name) for path in files]
    varying = [at for at, column in enumerate(zip(*parts, strict=True)) if len(set(column)) > 1]
    groups: defaultdict[str, list[Path]] = defaultdict(list)
    for path, each in zip(files, parts, strict=True):
        groups["".join(each[: max(varying, default=0)])].append(path)
    if len(groups) == len(files):  # The numbers change together, as those of an image pair do.
        return [("".join(parts[0][: min(varying, default=0)]), list(files))]
    return list(groups.items())


def log_cell(paths: Sequence[Path], folder: Folder) -> str:
    """How a run log names these files: as a pattern, if there is one that matches no others."""
    names = [path.relative_to(folder.path).as_posix() for path in paths]
    columns = zip(*map(_NUMBER.split, names), strict=False)
    pattern = "".join(parts[0] if len(set(parts)) == 1 else "*" for parts in columns)
    with suppress(RefusalError):
        if set(folder.matching(pattern)) == set(paths):
            return pattern
    return ";".join(names)
