"""Running an analysis on a target, through the cache."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from archive.references import NotFoundError
from formats.findings import RefusalError, error
from formats.model import Model
from formats.validation import suggestion, validate
from reporting import catalogue
from reporting.analysis import Analysis, Kind
from reporting.cache import NO_CACHE, Cache, key, software
from reporting.outcome import Outcome
from reporting.record import FigureRecord, FileRecord, Record, TableRecord, plain
from reporting.refusing import refusing_in
from reporting.style import PictureFormat, render
from reporting.targets import BudgetTarget, CampaignTarget, Comparison, Repeats, RunTarget, Target

_PROVENANCE = {
    "title",
    "target",
    "analysis",
    "method",
    "warnings",
    "parameters",
    "inputs",
    "software",
}
_KINDS: dict[type, Kind] = {
    RunTarget: "run",
    Repeats: "repeats",
    CampaignTarget: "campaign",
    BudgetTarget: "budget",
    Comparison: "comparison",
}
_IN_WORDS: dict[Kind, str] = {
    "run": "one run or data file",
    "repeats": "one or more runs or data files",
    "campaign": "a campaign",
    "budget": "a YAML file of results",
    "comparison": "a campaign or release, together with the files of a simulation",
}


@dataclass(frozen=True)
class Evaluation:
    """An analysis with its target and parameters. It is computed when something is asked of it."""

    analysis: Analysis[Any]
    target: Target
    parameters: Model
    cache: Cache

    @cached_property
    def record(self) -> Record:
        return Record.model_validate_json(self.cache.fetch(f"{self._key}.json", self._recorded))

    @property
    def is_cached(self) -> bool:
        return self.cache.get(f"{self._key}.json") is not None

    def picture(
        self, name: str, picture_format: PictureFormat = "svg", *, narrow: bool = False
    ) -> bytes:
        """One of the record's figures."""
        names = [figure.name for figure in self.record.figures]
        if name not in names:
            message = f'{self.analysis.name} has no figure "{name}". {suggestion(name, names)}'
            raise NotFoundError(error("no-figure", message))
        index = names.index(name)

        def draw() -> bytes:
            with refusing_in(self.target.label):
                return render(self.outcome.figures[index], picture_format, narrow=narrow)

        width = "narrow" if narrow else "full"
        return self.cache.fetch(f"{self._key}.{index}.{width}.{picture_format}", draw)

    def file(self, name: str) -> bytes:
        """One of the record's files. It states what it was computed from."""
        names = [file.name for file in self.record.files]
        if name not in names:
            message = f'{self.analysis.name} has no file "{name}". {suggestion(name, names)}'
            raise NotFoundError(error("no-file", message))
        index = names.index(name)

        def write() -> bytes:
            with tempfile.TemporaryDirectory(prefix="tankbook-") as folder:
                path = Path(folder, name)
                self.outcome.files[index].write(path, self.record.model_dump(include=_PROVENANCE))
                return path.read_bytes()

        return self.cache.fetch(f"{self._key}.{name}", write)

    @cached_property
    def outcome(self) -> Outcome:
        """Always computed, never from the cache."""
        with refusing_in(self.target.label):
            return self.analysis.function(self.target, self.parameters)

    @cached_property
    def _key(self) -> str:
        target, parameters = self.target, self.parameters.model_dump(mode="json")
        return key(self.analysis.name, target.label, self._caveats, target.inputs, parameters)

    @property
    def _caveats(self) -> tuple[str, ...]:
        return self.target.caveats if isinstance(self.target, CampaignTarget | Comparison) else ()

    def _recorded(self) -> bytes:
        outcome = self.outcome
        record = Record(
            analysis=self.analysis.name,
            title=self.analysis.title,
            target=self.target.label,
            conclusion=outcome.conclusion,
            values=plain(outcome.values),
            warnings=tuple(dict.fromkeys((*self._caveats, *outcome.warnings))),
            tables=tuple(TableRecord(**plain(table)) for table in outcome.tables),
            figures=tuple(
                FigureRecord(name=figure.name, caption=figure.caption, aspect=figure.aspect)
                for figure in outcome.figures
            ),
            files=tuple(FileRecord(name=f.name, caption=f.caption) for f in outcome.files),
            method=self.analysis.method,
            parameters=self.parameters.model_dump(mode="json"),
            inputs=self.target.inputs,
            software=software(),
        )
        return record.model_dump_json().encode()


def evaluate(
    name: str, target: Target, parameters: Mapping[str, Any] | None = None, cache: Cache = NO_CACHE
) -> Evaluation:
    """Check that the analysis `name` exists and takes this target and these parameters."""
    analysis = catalogue.find(name)
    checked = validate(analysis.parameters, dict(parameters or {}))
    return Evaluation(analysis, _as_taken(analysis, target), checked, cache)


def _as_taken(analysis: Analysis[Any], target: Target) -> Target:
    if isinstance(target, Repeats) and len(target.runs) == 1 and "run" in analysis.takes:
        return target.runs[0]
    if _KINDS[type(target)] in analysis.takes:
        return target
    if isinstance(target, RunTarget) and "repeats" in analysis.takes:
        return Repeats((target,))
    taken = " or ".join(_IN_WORDS[kind] for kind in analysis.takes)
    raise RefusalError(error("wrong-target", f"{analysis.name} takes {taken}.", file=target.label))
