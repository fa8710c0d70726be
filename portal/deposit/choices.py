"""What was chosen on a deposit's page, apart from its table: the campaign, and how to read."""

from collections.abc import Mapping
from dataclasses import dataclass

from formats.campaign import Campaign
from formats.findings import RefusalError
from formats.hints import Hints
from formats.names import clean_id
from formats.units import UnitError, udunits
from formats.validation import validate
from portal.access import Permit
from portal.actors import Actor
from portal.deposit.creating import destination
from portal.deposit.examination import Examination
from portal.deposit.models import Delivery

SETTINGS = {
    "day_first": "Order of dates",
    "decimal": "Decimal mark",
    "encoding": "Text encoding",
    "sheet": "Sheet",
    "time_column": "Column of time",
    "plane": "Plane of vector maps",
    "pixel_size": "Pixel size in metres",
    "pulse_interval": "Pulse interval in seconds",
}
"""The labels of the settings after whose change the files must be read again."""


@dataclass(frozen=True)
class Target:
    id: str
    permit: Permit | None = None
    """None for a new campaign."""
    fault: str = ""

    @property
    def description(self) -> Campaign | None:
        return self.permit.campaign.description if self.permit else None


def target_of(actor: Actor, delivery: Delivery, examination: Examination) -> Target:
    """A folder's name is only ever offered as the id of a new campaign."""
    described = examination.description.id if examination.description else None
    chosen = delivery.campaign or delivery.typed.get("id", described)
    name = clean_id(examination.name) if chosen is None and examination.name else chosen or ""
    unnamed = Target("", fault="Give the campaign an id: a short name, such as hull-42.")
    try:
        permit = destination(actor, name.strip())
    except RefusalError as refusal:
        return Target(name, fault=refusal.findings[0].message) if chosen else unnamed
    return unnamed if permit and not chosen else Target(name.strip(), permit)


def hints_of(typed: Mapping[str, str]) -> tuple[Hints, dict[str, str]]:
    """From the fields that are valid; and what is wrong with each of the others."""
    stated, units, faults = dict[str, object](), {}, {}
    for name, written in typed.items():
        kind, _, key = name.partition(":")
        if not (text := written.strip()):
            continue
        try:
            if kind == "unit":
                udunits(text, channel=key)
                units[key] = text
            elif kind == "set" and key in (*SETTINGS, "timezone"):
                stated |= validate(Hints, {key: text}).stated()
        except UnitError as fault:
            faults[name] = str(fault)
        except RefusalError as refusal:
            faults[name] = refusal.findings[0].message
    return validate(Hints, stated | {"units": units}), faults
