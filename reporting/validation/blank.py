"""A table of a campaign's conditions, for someone to enter simulated results in."""

import csv
import io

from formats import units
from formats.text.formula_guard import guarded
from reporting.reduction.campaign import reduce_campaign
from reporting.targets import CampaignTarget
from reporting.validation.headings import Headings


def blank_table(campaign: CampaignTarget) -> str:
    """As CSV: a row for each tested condition, and empty columns for the results and U_SN."""
    reduction, headings = reduce_campaign(campaign), Headings(campaign.description)
    results = {name: reduction.chains[name].result.scale.units for name in headings.results}
    columns = {**reduction.grouping.units, **results, "U_SN": "percent"}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(guarded(_heading(name, unit)) for name, unit in columns.items())
    for group in reduction.grouping.groups:
        levels = [guarded(str(level.value)) for level in group.levels.values()]
        writer.writerow(levels + [""] * (len(columns) - len(levels)))
    return text.getvalue()


def _heading(name: str, unit: str | None) -> str:
    return f"{name} [{units.display(unit)}]" if units.display(unit) else name
