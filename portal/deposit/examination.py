"""What a job found in a deposit's files, kept beside them for the page to show."""

import hashlib
import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from archive.inspection import Inspection
from formats.campaign import Campaign
from formats.facts import RunFacts
from formats.findings import Finding
from formats.hints import Hints
from formats.sampling import Timing
from formats.units import UnitError, udunits
from portal.deposit.models import Delivery


class Reading(BaseModel):
    """How the files of one run were read. The page fetches it when it is asked for."""

    inspection: Inspection | None = None
    sketches: tuple[str, ...] = ()
    """An SVG path for each of the first channels."""
    digests: tuple[str, ...] = ()
    """The SHA-512 of each file, sorted."""
    faults: tuple[Finding, ...] = ()
    """Why they could not be read."""


class ExaminedRun(BaseModel):
    key: str
    """Names its row, whatever else is added to the deposit."""
    id: str
    files: tuple[str, ...]
    version: str
    """Changes when one of its files does."""
    digests: tuple[str, ...] = ()
    reading: str
    """The name of its `Reading`."""
    logged: RunFacts
    log_findings: tuple[Finding, ...]
    header: RunFacts = RunFacts()
    format: str | None = None
    """None if the files could not be read."""
    axes: tuple[Timing, ...] = ()
    channels: tuple[str, ...] = ()
    units: dict[str, str] = {}
    """Of the channels that have one."""
    missing: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    """The errors and warnings of reading."""
    sketch: str = ""

    @property
    def asks_for_rate(self) -> bool:
        """Whether it has no time, or one that a stated rate would replace."""
        return "rate" in self.missing or any(each.setting == "rate" for each in self.findings)

    def reads_otherwise(self, name: str, unit: str | None) -> bool:
        """Whether stating this `unit` does more than fill a gap: it overrules, or rescales time."""
        if name not in self.units:
            return any(each.place == f"column {name}" for each in self.findings)
        try:
            return unit is None or udunits(unit, channel=name) != self.units[name]
        except UnitError:
            return True


class Examination(BaseModel):
    inputs: str = ""
    """What `inputs_of` gave when it was made."""
    hints: Hints = Hints()
    name: str = ""
    """Of the folder or zip file that was dropped."""
    yaml: str | None = None
    description: Campaign | None = None
    has_log: bool = False
    findings: tuple[Finding, ...] = ()
    """About the deposit as a whole. An error among them stops it."""
    runs: tuple[ExaminedRun, ...] = ()
    others: tuple[str, ...] = ()
    """The files that nothing names."""


def fingerprint(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def inputs_of(delivery: Delivery) -> str:
    complete = [upload.pk for upload in delivery.uploads.all() if upload.is_complete]
    return fingerprint(complete, delivery.typed.get("yaml"))


def examination_of(delivery: Delivery) -> Examination | None:
    path = examination_path(delivery)
    return Examination.model_validate_json(path.read_bytes()) if path.exists() else None


def examination_path(delivery: Delivery) -> Path:
    return delivery.folder / "examination.json"


def reading_path(delivery: Delivery, name: str) -> Path:
    return delivery.folder / "readings" / f"{name}.json"


def keep(path: Path, content: BaseModel) -> None:
    """Whole or not at all, since a page may read it at any moment."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    partial.write_text(content.model_dump_json(exclude_defaults=True), encoding="utf-8")
    partial.replace(path)
