"""What a depositor typed over a run log or a campaign stands until they say something new."""

from archive.ingest.merging import merged
from formats.facts import RunFacts
from formats.hints import Hints
from formats.manifest import RunManifest


def standing_row(earlier: RunManifest, logged: RunFacts | None) -> RunFacts:
    """`logged` is the run's row in this deposit. One with no run log takes nothing away."""
    if logged is None:
        return earlier.amended
    return merged(earlier.logged, logged, earlier.amended, replace=True)


def standing_hints(earlier: RunManifest, campaign: Hints) -> Hints:
    given = earlier.reading_given
    return merged(earlier.reading_overruled, overruled(campaign, given), given, replace=True)


def overruled(campaign: Hints, given: Hints) -> Hints:
    """What `campaign` says on the points that `given` settles."""
    stated = {key: value for key, value in campaign.stated().items() if key in given.stated()}
    units = {name: unit for name, unit in campaign.units.items() if name in given.units}
    return Hints(**stated | {"units": units})
