"""What a campaign says of all its runs, and how higher authorities are laid over it."""

from formats.campaign import Campaign
from formats.facts import RunFacts
from formats.hints import Hints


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
