"""What each version of a run or a campaign changed, who changed it, and why."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from pydantic import BaseModel

from archive.stored import CAMPAIGN_JSON, StoredCampaign, StoredRun
from formats.facts import Condition
from portal.access import Permit
from reporting import display

_DIGEST_SHOWN = 12


class Difference(BaseModel):
    key: str
    before: Any
    """Null where the key is new."""
    after: Any
    """Null where it was removed."""


class Revision(BaseModel):
    version: int
    when: datetime
    who: str
    why: str
    changes: list[Difference]
    """Against the version before; none for the first."""


def newest_first(stored: StoredCampaign | StoredRun) -> range:
    return range(len(stored.history), 0, -1)


def revision(permit: Permit, stored: StoredCampaign | StoredRun, number: int) -> Revision:
    def content(version: int) -> dict[str, Any]:
        if isinstance(stored, StoredRun):
            return dict(_flat(_of_run(permit.run(f"{stored.id}@v{version}"))))
        return dict(_flat(_of_campaign(permit.version(version))))

    before, after = (content(number - 1), content(number)) if number > 1 else ({}, {})
    changes = [
        Difference(key=key, before=before.get(key), after=after.get(key))
        for key in after | before
        if before.get(key) != after.get(key)
    ]
    return Revision(**vars(stored.history[number - 1]), changes=changes)


def _of_run(run: StoredRun) -> dict[str, Any]:
    manifest = run.manifest
    conditions: Mapping[str, Condition] = manifest.facts.conditions
    return manifest.facts.stated() | {
        "conditions": {name: display.condition(each) for name, each in conditions.items()},
        "source": {each.name: _digest(each.sha512) for each in manifest.sources},
        "reading": manifest.reading.stated(),
        "samples": [axis.timing.samples for axis in manifest.axes],
        "channels": {channel.name: channel.stated() for channel in manifest.channels},
        "calibrations": {
            name: each.spec.stated() | {"coefficients": list(each.coefficients)}
            for name, each in manifest.calibrations.items()
        },
        "credit": manifest.credit.stated(),
        "withdrawn": manifest.withdrawn,
    }


def _of_campaign(campaign: StoredCampaign) -> dict[str, Any]:
    files = {name: _digest(f.sha512) for name, f in campaign.files.items() if name != CAMPAIGN_JSON}
    description = campaign.description
    return description.stated() | {"visibility": description.visibility, "files": files}


def _digest(sha512: str) -> str:
    return f"SHA-512 {sha512[:_DIGEST_SHOWN]}…"


def _flat(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    """Each value under its dotted key. A list of plain values counts as one."""
    if isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flat(item, (*path, str(key)))
    else:
        yield ".".join(path), value
