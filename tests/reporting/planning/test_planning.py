import json
from collections import Counter

import pytest
import yaml

from formats.facts import Condition, RunFacts
from formats.hints import Hints
from formats.plan import Plan
from formats.run_log import read_run_log
from reporting.planning.matrix import make_matrix
from reporting.planning.progress import compare
from tests.deposits import write_deposit

TURBINE = "factors: {blade: [A, B, '=C'], 'pitch [deg]': [-2, 0, 2], tsr: [1, 2, 3, 4, 5, 6]}\n"


def matrix(text):
    return make_matrix(Plan(**yaml.safe_load(text)))


def levels(runs):
    return [tuple(run.levels.values()) for run in runs]


def test_equimar_3_by_3_by_6_levels_give_54_runs():
    assert len(matrix(TURBINE + "repeats: 1").runs) == 54


def test_each_repeat_is_a_block_in_an_order_of_its_own():
    runs = matrix(TURBINE).runs
    blocks = [levels(run for run in runs if run.block == block) for block in (1, 2, 3)]
    assert all(len(set(block)) == 54 for block in blocks)
    assert blocks[0] != blocks[1] != sorted(blocks[1])
    assert runs == matrix(TURBINE).runs != matrix(TURBINE + "seed: 2").runs


def test_a_slow_factor_changes_only_between_blocks():
    runs = matrix(TURBINE + "block_by: blade").runs
    assert list(Counter((run.block, run.levels["blade"]) for run in runs).values()) == [54] * 3


def test_screening_takes_an_array_and_a_random_design_its_count():
    factors = "factors: {" + ", ".join(f"f{i}: [lo, hi]" for i in range(7)) + "}\n"
    assert matrix(factors + "objective: screening").summary.startswith("Orthogonal array design L8")
    assert len(set(levels(matrix(factors + "design: random\nconditions: 20").runs))) == 20


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("factors:\n  start: [1, 2]", "line 2 (factors.start)"),
        ("factors: {a: [1, 1.0]}", "twice"),
        ("factors: {'a [blip]': [1]}", "not a unit"),
        ("factors: {a: [1]}\nblock_by: b", "block_by"),
        (TURBINE + "repeats: 1000", "10,000 runs"),
        (TURBINE + "design: orthogonal array", "No orthogonal array fits"),
        (TURBINE + "design: random\nconditions: 55", "at most 54"),
        ("id: tow\ntitle: No plan", "plan.factors"),
        ("[1, 2]", "keys with values"),
    ],
)
def test_a_plan_that_cannot_be_made_is_refused(tmp_path, cli, text, said):
    (tmp_path / "plan.yaml").write_text(text)
    assert said in cli("plan", tmp_path / "plan.yaml", status=1).output


@pytest.mark.parametrize("name", ["runs.csv", "runs.xlsx"])
def test_the_run_log_reads_back_as_planned_and_is_not_overwritten(tmp_path, cli, name):
    (tmp_path / "plan.yaml").write_text(TURBINE)
    cli("plan", tmp_path / "plan.yaml", "-o", tmp_path / name)
    log = read_run_log(tmp_path / name, Hints())
    progress = compare(Plan(**yaml.safe_load(TURBINE)), {row.run: row.facts for row in log.rows})
    assert progress.summary == "Done: 162 of 162 planned runs."
    assert "exists" in cli("plan", tmp_path / "plan.yaml", "-o", tmp_path / name, status=1).output


def test_a_printed_log_can_be_filled_in_and_ingested(tmp_path, cli):
    folder = write_deposit(
        tmp_path / "tow", "plan: {factors: {'speed [m/s]': [1, 2]}}", runs=["r1"]
    )
    log = cli("plan", folder / "campaign.yaml").stdout
    (folder / "runs.csv").write_text(log.replace(",run001,", "r1.csv,run001,"))
    cli("ingest", folder)
    (stored,) = json.loads(cli("list", "tow", "--json").stdout)
    assert (stored["id"], stored["conditions"]["speed"]["units"]) == ("run001", "m s-1")


def test_planned_against_done():
    def facts(value, units="m s-1", **more):
        return RunFacts(conditions={"speed": Condition(value=value, units=units)}, **more)

    runs = {
        "a": facts(70, "cm s-1"),
        "b": facts(0.7),
        "c": facts(1, exclude="spray"),
        "d": facts(3),
    }
    progress = compare(Plan(factors={"speed [m/s]": [0.7, 1]}), runs)
    assert progress.table().rows == [["0.7", 3, 2, 1], ["1", 3, 0, 3], ["3", 0, 1, 0]]
    assert progress.summary == "Done: 2 of 6 planned runs, and 1 beyond the plan."
