"""The cells of a deposit's table as metadata. Its headings are those of a run log."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from formats.facts import RunFacts
from formats.findings import RefusalError, error, refuse_errors
from formats.run_log import facts_from_cells
from formats.run_log.headings import META, METADATA, key_of, log_columns
from formats.text.headings import headings
from formats.units import split_heading
from portal.deposit.wording import for_page


def subject(heading: str) -> str:
    """What a column states, whatever its unit: ``rate`` for ``Rate [kHz]``."""
    if heading.casefold().startswith(META):
        return META + heading[len(META) :].strip()
    name, _ = split_heading(" ".join(heading.split()))
    return key_of(name) if key_of(name) in METADATA else name


def parsed(cells: Mapping[str, str]) -> tuple[RunFacts, dict[str, str]]:
    """What the sound cells state, and what is wrong with each of the others."""
    facts, faults = RunFacts(), {}
    for heading, text in cells.items():
        if isinstance(outcome := _cell(heading, text.strip()), str):
            faults[heading] = outcome
        else:
            facts = facts.overlaid(outcome)
    return facts, faults


def subjects(facts: RunFacts) -> set[str]:
    plain = {key for key, value in facts if value is not None and key in METADATA}
    return plain | set(facts.conditions) | {META + key for key in facts.meta}


def without(facts: RunFacts, dropped: set[str]) -> RunFacts:
    return facts.model_copy(
        update={
            **dict.fromkeys(dropped & set(METADATA) & set(RunFacts.model_fields)),
            "meta": {k: v for k, v in facts.meta.items() if META + k not in dropped},
            "conditions": {k: v for k, v in facts.conditions.items() if k not in dropped},
        }
    )


@lru_cache(maxsize=4096)
def _cell(heading: str, text: str) -> RunFacts | str:
    """The settings for reading the files do not hold for what a person types."""
    try:
        return facts_from_cells({heading: text}) if text else RunFacts()
    except RefusalError as refusal:
        (first, *_) = for_page(refusal.findings)
        advice = {"day_first": " Write it as 2025-03-14 09:30.", "decimal": " Write it as 1.25."}
        return first.message + advice.get(first.setting or "", "")


def check_heading(heading: str, present: Iterable[str]) -> None:
    """For a column that is to be added."""
    columns, findings = log_columns([heading], headings([heading]), "Column")
    refuse_errors(findings)
    if not columns or subject(heading) in ("file", "run"):
        message = "Head the new column with a name and its unit, such as speed [m/s]."
        raise RefusalError(error("bad-key", message))
    if same := [each for each in present if subject(each).lower() == subject(heading).lower()]:
        raise RefusalError(error("repeated-column", f'The table has "{same[0]}" already.'))
