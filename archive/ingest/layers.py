"""What a campaign says of all its runs, and how higher authorities are laid over it."""

from formats.campaign import Campaign
from formats.facts import RunFacts
from formats.fields.settling import SCALING
from formats.findings import RefusalError, error
from formats.hints import Hints
from formats.units import UnitError, convert
from formats.validation import validate


def default_facts(campaign: Campaign) -> RunFacts:
    facility = campaign.facility.name if campaign.facility else None
    return RunFacts(facility=facility).overlaid(campaign.run_defaults)


def campaign_hints(campaign: Campaign) -> Hints:
    units = {name: spec.units for name, spec in campaign.channels.items() if spec.units}
    zone = campaign.facility.timezone if campaign.facility else None
    implied = Hints(timezone=zone, rate=campaign.run_defaults.rate)
    return overlaid_hints(implied, campaign.reading, Hints(units=units))


def overlaid_hints(*layers: Hints) -> Hints:
    """In rising order of authority."""
    stated = {key: value for layer in layers for key, value in layer.stated().items()}
    units = {name: unit for layer in layers for name, unit in layer.units.items()}
    return Hints(**stated | {"units": units})


def logged_hints(facts: RunFacts) -> Hints:
    """The rate, and the scale of a flow field, may differ from run to run."""
    stated: dict[str, object] = {"rate": facts.rate}
    for key, unit in SCALING.items():
        if (given := facts.conditions.get(key)) and not isinstance(given.value, str):
            try:
                stated[key] = convert(given.value, given.units or unit, unit)
            except UnitError as fault:
                raise RefusalError(error("bad-units", str(fault), place=key)) from None
    return validate(Hints, stated)
