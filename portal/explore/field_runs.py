"""A campaign's runs that are flow fields, as the index has them."""

from collections.abc import Sequence

from django.http import QueryDict

from archive.stored import StoredRun
from formats.facts import RunFacts
from formats.fields.field import VALID_VECTORS
from portal import index
from portal.access import Permit
from portal.explore.controls import Control
from portal.explore.parameters import Parameter
from portal.explore.questions import WITH, names_with
from reporting.fields.run import is_uniform

_MOST_UNIFORM = 10
_UNIFORM = Parameter(
    name=WITH,
    type="string",
    help="The runs in uniform flow on this grid, which give the systematic part.",
    default=None,
    required=False,
    choices=(),
    is_list=True,
    length=None,
)


def field_runs(campaign: str) -> dict[str, RunFacts]:
    """By id, without those that are excluded or withdrawn."""
    served = index.runs(campaign).filter(withdrawn="", damage="")
    entries = served.filter(channels__0__name=VALID_VECTORS).only("name", "stated")
    return {entry.name: entry.facts for entry in entries if not entry.facts.exclude}


def uniform_runs(permit: Permit, run: StoredRun) -> list[str]:
    """The runs in uniform flow that can give the systematic uncertainty of `run`."""
    plane = run.manifest.field
    if plane is None or is_uniform(run.manifest.facts):
        return []
    names = (name for name, facts in field_runs(permit.id).items() if is_uniform(facts))
    planes = ((name, permit.run(name).manifest.field) for name in names)
    return [name for name, other in planes if other and other.has_grid_of(plane)][:_MOST_UNIFORM]


def uniform_control(names: Sequence[str], query: QueryDict) -> Control:
    """For one analysis's own form, so that no other pools them with the flow behind the model."""
    chosen = names_with(query) if query else list(names)
    return Control(_UNIFORM, "uniform-runs", chosen, {name: name for name in names})
