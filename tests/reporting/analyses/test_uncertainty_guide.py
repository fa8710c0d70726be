import re
from pathlib import Path

import yaml

from archive.result_checks import check_results
from formats.plan import Plan
from reporting.planning.matrix import make_matrix
from tankstats.equations.operations import FUNCTIONS
from tests.budgets import budget, specs

DOCS = Path(__file__).parents[3] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def examples(name):
    return [
        yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", page(name), re.DOTALL)
    ]


def test_the_examples_work():
    before, after, _ = examples("guides/uncertainty.md")
    assert budget(before["results"])["meets_target"]
    assert check_results(specs(after["results"]), {"drag": "N"}, {"speed": "m s-1"}) == []
    (plan,) = examples("methods/design-of-experiment.md")
    assert len(make_matrix(Plan(**plan)).runs) == 162


def test_every_function_is_documented():
    text = page("guides/uncertainty.md") + page("methods/tank-physics.md")
    assert [name for name in FUNCTIONS if not re.search(rf"`{name}[`(]", text)] == []
