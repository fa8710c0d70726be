"""A run as a file to take away: NetCDF, CSV, MATLAB, or the bytes that the instrument wrote."""

import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

from archive.completeness import window_findings
from archive.describing import axis_records
from archive.output import whole_or_absent
from archive.run_files import EXPORT_MARK
from archive.stored import RUN_NC, StoredFile, StoredRun
from formats.cf.writer import write_netcdf
from formats.facts import RunFacts
from formats.findings import RefusalError, error
from formats.manifest import RunManifest
from formats.recording import Recording
from formats.sampling import Timing, timing
from formats.selection import WHOLE, Window, select
from formats.writers.csv import write_csv
from formats.writers.matlab import write_mat

_WRITERS: dict[str, Callable[[Path, Recording, RunManifest], object]] = {
    ".nc": write_netcdf,
    ".csv": write_csv,
    ".mat": write_mat,
}


def stored_netcdf(run: StoredRun) -> StoredFile | None:
    """The file that is a whole-run download, unless the run shares another's samples."""
    return run.files[RUN_NC] if run.has_own_netcdf else None


def export_run(
    run: StoredRun, path: Path, channels: Sequence[str] = (), window: Window = WHOLE
) -> list[Path]:
    """Write the format that `path` ends in. CSV takes one file for each time axis.

    A zip holds the NetCDF, the CSV and the source files.
    """
    ending = path.suffix.lower()
    if ending not in (*_WRITERS, ".zip"):
        message = "Its ending does not name a format. Use .nc, .csv, .mat or .zip."
        raise RefusalError(error("unknown-format", message, file=str(path)))
    with whole_or_absent(path) as (folder, written):
        if ending == ".zip":
            for each in (".nc",) if run.manifest.field else (".nc", ".csv"):
                _write(run, folder / f"{run.id}{each}", channels, window)
            if not channels and window == WHOLE:
                _copy_sources(run, folder / "source")
            _zip(folder, path.name, EXPORT_MARK)
        else:
            _write(run, folder / path.name, channels, window)
    return written


def export_original(run: StoredRun, path: Path) -> list[Path]:
    """One source file goes to `path`; several go into it, as a folder or a zip."""
    sources = run.sources
    if path.is_dir():
        with whole_or_absent(path / run.id) as (folder, written):
            _copy_sources(run, folder)
        return written
    with whole_or_absent(path) as (folder, written):
        if path.suffix.lower() == ".zip":
            _copy_sources(run, folder)
            _zip(folder, path.name)
        elif len(sources) == 1:
            next(iter(sources.values())).copy_to(folder / path.name)
        else:
            _copy_sources(run, folder / path.name)
    return written


def _write(run: StoredRun, path: Path, channels: Sequence[str], window: Window) -> None:
    recording, manifest = run.recording, run.manifest
    if channels or window != WHOLE:
        recording = select(recording, channels, window)
        rates = {c.name: axis.timing.rate for axis in manifest.axes for c in axis.channels}
        timings = [timing(axis, rates[axis.channels[0].name]) for axis in recording.axes]
        plane = recording.field and recording.field.plane
        facts = _holding_within(manifest.facts, timings)
        changes = {"axes": axis_records(recording, timings), "field": plane, "facts": facts}
        manifest = manifest.model_copy(update=changes)
    elif path.suffix.lower() == ".nc" and (stored := stored_netcdf(run)):
        stored.copy_to(path)
        return
    untimed = any(axis.seconds is None for axis in recording.axes)
    if (recording.field or untimed) and path.suffix.lower() != ".nc":
        message = (
            f"{path.suffix} holds series in time, and this run is a flow field. Export it as .nc, "
            "which MATLAB opens with ncread, or name the channels that stand beside it. The "
            "analysis field gives its mean maps as Tecplot text."
        )
        raise RefusalError(error("unknown-format", message, file=path.name))
    _WRITERS[path.suffix.lower()](path, recording, manifest)


def _holding_within(facts: RunFacts, timings: Sequence[Timing]) -> RunFacts:
    """Without a window or tare that lies outside the part, which could then not be ingested."""
    faults = (each for each in window_findings(facts, timings) if each.severity == "error")
    spans = (str(fault.setting).removesuffix("_start") for fault in faults)
    keys = (f"{span}_{end}" for span in spans for end in ("start", "end"))
    return facts.model_copy(update=dict.fromkeys(keys))


def _copy_sources(run: StoredRun, folder: Path) -> None:
    for name, file in run.sources.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        file.copy_to(folder / name)


def _zip(folder: Path, name: str, comment: bytes = b"") -> None:
    """Replace the files in `folder` by a zip of them."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    packing = folder / ".packing"
    with zipfile.ZipFile(packing, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.comment = comment
        for file in files:
            packed.write(file, file.relative_to(folder))
            file.unlink()
    packing.rename(folder / name)
