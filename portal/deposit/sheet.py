"""A deposit as it stands: what the files hold, with all that was typed laid over it.

The page shows this, and the job that stores works from the same. A field's name says what it is:
``all:HEADING``, ``cell:ROW:HEADING``, ``skip:ROW``, ``set:SETTING``, ``unit:CHANNEL``,
``attach:FILE``, ``factor:CONDITION``; and ``stored:ROW`` marks a row that is done.
"""

from collections import defaultdict
from functools import cached_property

from archive.ingest.layers import campaign_hints, default_facts, overlaid_hints
from formats.campaign import Campaign, Facility
from formats.facts import RunFacts
from formats.hints import Hints
from portal import access, index, storage
from portal.actors import Actor
from portal.deposit import cells
from portal.deposit.choices import SETTINGS, hints_of, target_of
from portal.deposit.examination import Examination, ExaminedRun, inputs_of
from portal.deposit.models import Delivery
from portal.deposit.rows import Common, Row, make_row, mark_equal_ids


class Sheet:
    def __init__(self, actor: Actor, delivery: Delivery, examination: Examination) -> None:
        self.delivery, self.examination = delivery, examination
        self.typed: dict[str, str] = delivery.typed
        self.target = target_of(actor, delivery, examination)
        self.hints, self.faults = hints_of(self.typed)
        self.for_all, faults = cells.parsed(self.fields("all"))
        self.faults |= {f"all:{heading}": fault for heading, fault in faults.items()}
        if self.target.fault:
            self.faults["id"] = self.target.fault
        if self.typed.get("replace") and not self.typed.get("reason", "").strip():
            self.faults["reason"] = "Say why. The reason is kept in each new version's history."

    def fields(self, kind: str) -> dict[str, str]:
        named = (name for name in self.typed if name.startswith(f"{kind}:"))
        return {name.removeprefix(f"{kind}:"): self.typed[name] for name in named}

    @cached_property
    def descriptions(self) -> list[Campaign]:
        """The archived one, then the deposit's."""
        return [each for each in (self.target.description, self.examination.description) if each]

    @cached_property
    def common(self) -> Common:
        defaults = RunFacts()
        for description in self.descriptions:
            defaults = defaults.overlaid(default_facts(description))
        hints = overlaid_hints(*map(campaign_hints, self.descriptions), self.hints)
        return Common(defaults, self.for_all, hints, bool(self.typed.get("replace")))

    @cached_property
    def rows(self) -> list[Row]:
        """Without those that this deposit has stored."""
        edits: dict[str, dict[str, str]] = defaultdict(dict)
        for name, text in self.fields("cell").items():
            key, _, heading = name.partition(":")
            edits[key][heading] = text
        stored = self.fields("stored")
        waiting = (run for run in self.examination.runs if stored.get(run.key) != run.version)
        rows = [self._row(run, edits[run.key]) for run in waiting]
        mark_equal_ids(rows)
        return rows

    @property
    def ready(self) -> list[Row]:
        return [row for row in self.rows if row.is_ready]

    @property
    def waiting(self) -> list[Row]:
        return [row for row in self.rows if not (row.is_ready or row.skipped)]

    @cached_property
    def is_stale(self) -> bool:
        """Whether reading the files again could give something else."""
        faults = (f for run in self.examination.runs for f in run.findings if f.severity == "error")
        keys = {*SETTINGS, *(fault.setting or "" for fault in faults)} & set(Hints.model_fields)
        now, then = self.common.hints, self.examination.hints
        changed = any(getattr(now, key) != getattr(then, key) for key in keys)
        restated = {name for name, _ in now.units.items() ^ then.units.items()}
        runs = self.examination.runs
        changed |= any(run.reads_otherwise(n, now.units.get(n)) for n in restated for run in runs)
        return changed or self.examination.inputs != inputs_of(self.delivery)

    @property
    def can_store(self) -> bool:
        is_sound = not any(each.severity == "error" for each in self.examination.findings)
        other_work = self.examination.description or self.attached or self.delivery.report
        only_files = bool(other_work) and not self.waiting
        return is_sound and not (self.faults or self.is_stale) and bool(self.ready or only_files)

    @property
    def is_public(self) -> bool:
        return bool(self.descriptions) and access.is_public(self.descriptions[0].public_from)

    @property
    def attached(self) -> list[str]:
        return [name for name in self.examination.others if self.typed.get(f"attach:{name}")]

    @property
    def unused(self) -> int:
        return len(self.examination.others) - len(self.attached)

    @cached_property
    def factors(self) -> dict[str, bool]:
        """The conditions, and whether each counts as varied, for a campaign that names none."""
        if any(each.factors or each.plan for each in self.descriptions):
            return {}
        stated = (facts for row in self.rows for facts in (row.beneath, row.facts))
        names = dict.fromkeys(name for facts in stated for name in facts.conditions)
        usual = "" if self.examination.description else "on"
        return {name: bool(self.typed.get(f"factor:{name}", usual)) for name in names}

    @cached_property
    def varied(self) -> RunFacts:
        """The archived campaign's factors, as one of its runs states them."""
        factors = self.target.description.factors if self.target.description else ()
        if not factors:
            return RunFacts()
        run = index.runs(self.target.id).filter(stated__conditions__has_keys=factors).first()
        return RunFacts(conditions={name: run.facts.conditions[name] for name in factors if run})

    def new_description(self) -> Campaign:
        """For a new campaign that came without one. What was typed for all runs is kept in it."""
        facility = self.for_all.facility
        defaults = self.for_all.model_dump(include={"process", "operator", "software", "computer"})
        return Campaign(
            id=self.target.id,
            title=self.typed.get("title", "").strip() or self.target.id,
            facility=Facility(name=facility, timezone=self.hints.timezone) if facility else None,
            run_defaults=RunFacts(**defaults),
        )

    @cached_property
    def _archived(self) -> set[str]:
        return set(storage.archive().run_ids(self.target.id)) if self.target.permit else set()

    def _row(self, run: ExaminedRun, edits: dict[str, str]) -> Row:
        name, earlier = edits.get("run", run.id).strip(), None
        if name in self._archived:
            earlier = storage.archive().run(self.target.id, name).manifest
        skipped = bool(self.typed.get(f"skip:{run.key}"))
        has_log = self.examination.has_log
        return make_row(run, edits, self.common, earlier, has_log=has_log, skipped=skipped)
