"""Budgets and campaigns made in memory, and the published cases to check them against."""

import json
from types import SimpleNamespace

import numpy as np
import yaml

from formats.campaign import Campaign
from formats.facts import Condition, RunFacts
from formats.recording import Axis, Channel, Recording
from formats.result_spec import Budget
from reporting import catalogue
from reporting.engine import evaluate
from reporting.targets import BudgetTarget, RunTarget


def published(shared, name):
    cases = json.loads((shared / "reference/cases.json").read_text())["cases"]
    case = next(case for case in cases if case["name"] == name)
    return case["inputs"], case["expected"]


def specs(results):
    """From YAML text, or from a mapping."""
    return Budget(results=yaml.safe_load(results) if isinstance(results, str) else results).results


def budget_record(results, **parameters):
    target = BudgetTarget("budget.yaml", {}, specs(results), lambda finding: finding)
    return evaluate("uncertainty", target, {"monte_carlo": 0} | parameters).record


def budget(results, **parameters):
    """The values of the last result."""
    return list(budget_record(results, **parameters).values["results"].values())[-1]


def given(value, u, **more):
    """An input with one source of error."""
    return {"value": value, "uncertainty": [{"standard": u, **more}]}


def run(name, channels, rate=100, conditions=None, **facts):
    """`channels` and `conditions` go by "name units"."""
    made = []
    for heading, values in channels.items():
        channel, _, units = heading.partition(" ")
        made.append(Channel(channel, np.asarray(values, float), name=channel, units=units or "1"))
    facts["conditions"] = {
        heading.partition(" ")[0]: Condition(value=value, units=heading.partition(" ")[2] or None)
        for heading, value in (conditions or {}).items()
    }
    axis = Axis(np.arange(len(made[0].values)) / rate, tuple(made))
    return RunTarget(name, name, {}, Recording("memory", (axis,), RunFacts(**facts)))


def analyse(analysis, description, runs, **parameters):
    """The outcome for a campaign of these runs, whose description is given as YAML."""
    campaign = Campaign(id="tow", title="Synthetic", **yaml.safe_load(description) or {})
    found = catalogue.find(analysis)
    target = SimpleNamespace(description=campaign, runs=tuple(runs))
    return found.function(target, found.parameters(**parameters))
