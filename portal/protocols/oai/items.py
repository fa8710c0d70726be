"""The items that can be harvested, as the index has them. They are the same for everyone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, time

from portal import access
from portal.actors import Actor


@dataclass(frozen=True)
class Item:
    campaign: str
    number: int
    title: str
    datestamp: datetime
    is_deleted: bool

    @property
    def place(self) -> tuple[str, int]:
        """In the list. It never changes, so a harvest under way misses nothing that was there."""
        return self.campaign, self.number


def public_items() -> list[Item]:
    return sorted(_items(), key=lambda item: item.place)


def _items() -> Iterator[Item]:
    """The end of an embargo counts as a change, or a harvester would pass over what it frees."""
    released = access.visible_campaigns(Actor()).filter(release_count__gt=0)
    columns = ("id", "title", "revised", "public_from", "release_count", "standing_releases")
    for campaign, title, revised, opened, count, standing in released.values_list(*columns):
        datestamp = max(revised.replace(microsecond=0), datetime.combine(opened, time(), UTC))
        for number in range(1, count + 1):
            yield Item(campaign, number, title, datestamp, number not in standing)
