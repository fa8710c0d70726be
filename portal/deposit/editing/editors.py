"""What can be edited: a section of a campaign's description, or a run's metadata."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from archive.campaigns import save_campaign, summary_of_change
from archive.references import NotFoundError
from archive.runs import revise_run, withdraw_run
from archive.stored import RUN_NC, StoredRun
from formats.campaign import Campaign
from formats.facts import Condition, RunFacts
from formats.findings import RefusalError, error, refuse_errors
from formats.run_log import facts_from_cells
from formats.validation import validate
from formats.yaml_file import YamlFile, to_yaml
from portal import audit, storage
from portal.access import Permit
from portal.deposit.editing.shapes import Group, Leaf, Member, shape_of
from portal.deposit.editing.texts import Texts, content_of, texts_of
from portal.models import Role
from reporting.planning.matrix import make_matrix

Files = Mapping[str, Path]

SECTIONS = {
    "description": (
        *("title", "summary", "objective", "client", "license", "keywords", "creators"),
        *("facility", "model", "coordinate_system", "run_defaults", "reading"),
    ),
    "results": ("factors", "results"),
    "channels": ("channels",),
    "calibrations": ("calibrations",),
    "attachments": ("attachments",),
    "plan": ("plan",),
    "report": ("report",),
}

_RUN_KEYS = tuple(key for key in RunFacts.model_fields if key != "rate")
_QUICK_BYTES = 32 << 20
"""A larger run is written again by a job."""


@dataclass(frozen=True)
class SectionEditor:
    permit: Permit
    name: str

    @property
    def shape(self) -> Group:
        return shape_of(Campaign, SECTIONS[self.name])

    @property
    def version(self) -> int:
        return self.permit.campaign.version

    def texts(self, version: int) -> Texts:
        return texts_of(self.shape, self.permit.version(version).description.stated())

    def needs_worker(self, texts: Texts, files: Files) -> bool:
        """Calibrations are fitted to uploaded files, and a change rewrites their runs."""
        before, after = self.permit.campaign.description, self._edited(texts)
        keys = ("calibrations", "channels", "reading")
        changed = files or any(getattr(before, key) != getattr(after, key) for key in keys)
        return bool(changed and (before.calibrations or after.calibrations))

    def save(self, texts: Texts, files: Files, reason: str) -> None:
        edited, previous = self._edited(texts), self.permit.campaign
        by = self.permit.actor.authorship(reason)
        saved = save_campaign(storage.archive(), edited, by, previous=previous, files=files)
        if saved.version != previous.version:
            detail = f"v{saved.version}: {summary_of_change(previous, edited)}"
            audit.record(self.permit.actor, "edited", saved.id, detail)

    def _edited(self, texts: Texts) -> Campaign:
        edited = self._description(texts)
        self.permit.require_for(edited)
        if edited.plan and edited.plan != self.permit.campaign.description.plan:
            make_matrix(edited.plan)
        return edited

    def _description(self, texts: Texts) -> Campaign:
        stated = self.permit.campaign.description.stated()
        others = {key: value for key, value in stated.items() if key not in SECTIONS[self.name]}
        return validate(Campaign, others | content_of(self.shape, texts))


class YamlEditor(SectionEditor):
    """The whole description as text."""

    @property
    def shape(self) -> Group:
        return Group((Member("yaml", "campaign.yaml", "", Leaf("yaml")),))

    def texts(self, version: int) -> Texts:
        return {"yaml": to_yaml(self.permit.version(version).description.stated())}

    def save(self, texts: Texts, files: Files, reason: str) -> None:
        document = self._document(texts)
        self._edited(texts)
        try:
            super().save(texts, files, reason)
        except RefusalError as refusal:
            raise type(refusal)(*map(document.locate, refusal.findings)) from None

    def _description(self, texts: Texts) -> Campaign:
        return self._document(texts).as_model(Campaign)

    def _document(self, texts: Texts) -> YamlFile:
        return YamlFile.parse(texts.get("yaml", ""), "campaign.yaml")


@dataclass(frozen=True)
class RunEditor:
    permit: Permit
    run: StoredRun

    @property
    def name(self) -> str:
        return f"runs/{self.run.id}"

    @property
    def shape(self) -> Group:
        return shape_of(RunFacts, _RUN_KEYS)

    @property
    def version(self) -> int:
        return self.run.version

    def texts(self, version: int) -> Texts:
        facts = self.permit.run(f"{self.run.id}@v{version}").manifest.facts
        return texts_of(self.shape, facts.stated())

    def needs_worker(self, texts: Texts, files: Files) -> bool:
        return self.run.files[RUN_NC].path.stat().st_size > _QUICK_BYTES

    def save(self, texts: Texts, files: Files, reason: str) -> None:
        self._require_editable()
        content = content_of(self.shape, texts)
        changes = dict.fromkeys(_RUN_KEYS) | content | {"conditions": self._conditions(content)}
        by = self.permit.actor.authorship(reason)
        saved = revise_run(storage.archive(), self.run, changes, by)
        if saved.version != self.run.version:
            detail = f"{saved.id}@v{saved.version}: {saved.change.why}"
            audit.record(self.permit.actor, "edited", self.permit.id, detail)

    def withdraw(self, reason: str) -> None:
        self._require_editable()
        withdraw_run(storage.archive(), self.run, self.permit.actor.authorship(reason))
        audit.record(self.permit.actor, "withdrawn", self.permit.id, f"{self.run.id}: {reason}")

    def _require_editable(self) -> None:
        self.permit.require(Role.EDITOR)
        if self.run.manifest.withdrawn:
            message = "The run is withdrawn. To bring it back, deposit it alone, with Replace."
            raise RefusalError(error("withdrawn", message))

    def _conditions(self, content: dict[str, Any]) -> dict[str, Condition]:
        """Each is read as a run log's cell would be, so that its unit is checked."""
        conditions, faults = dict[str, Condition](), []
        for name, given in content.get("conditions", {}).items():
            heading = f"{name} [{given['units']}]" if "units" in given else name
            try:
                found = facts_from_cells({heading: given.get("value", "")}).conditions
                message = "Give it a value, and a name that is no other metadata's."
            except RefusalError as refusal:
                found, message = {}, refusal.findings[0].message
            conditions |= found
            faults += [] if found else [error("bad-value", message, place=f"conditions.{name}")]
        refuse_errors(faults)
        return conditions


Editor = SectionEditor | RunEditor


def editor_for(permit: Permit, name: str) -> Editor:
    """`name` is a section's, or ``runs/RUN``."""
    permit.require(Role.EDITOR)
    if name.startswith("runs/"):
        return RunEditor(permit, permit.run(name.removeprefix("runs/").partition("@")[0]))
    if name not in (*SECTIONS, "yaml"):
        raise NotFoundError(error("not-found", "There is nothing at this address."))
    return YamlEditor(permit, name) if name == "yaml" else SectionEditor(permit, name)
