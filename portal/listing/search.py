"""The campaigns that an actor may see, narrowed by words."""

from django.db.models import QuerySet

from portal import access
from portal.actors import Actor
from portal.models import CampaignEntry

_MOST_WORDS = 20


def find_campaigns(actor: Actor, words: str) -> QuerySet[CampaignEntry]:
    """Those that hold every one of `words`, the latest change first."""
    found = access.visible_campaigns(actor)
    for word in words.casefold().split()[:_MOST_WORDS]:
        found = found.filter(words__contains=word[:200])
    return found.order_by("-changed", "id")
