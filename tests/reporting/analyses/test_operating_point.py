"""A campaign's budget before the test, with expected values in place of its runs."""

import json

import pytest

DESCRIPTION = """
id: prop
title: Synthetic propeller
results:
  omega: {equation: 2 * pi * n, inputs: {n: &n {channel: shaft}}}
  P:
    equation: omega * Q
    inputs: {Q: {channel: torque, units: N m, uncertainty: [{standard: 0.05}]}}
  J: {equation: V / n, inputs: {n: *n, V: {channel: speed, uncertainty: [{standard: 0.1}]}}}
"""


@pytest.fixture
def budget(cli, tmp_path):
    (tmp_path / "campaign.yaml").write_text(DESCRIPTION)
    command = ("analyze", "uncertainty", tmp_path / "campaign.yaml", "--monte-carlo", "0")
    return lambda *flags, status=0: cli(*command, *flags, status=status)


def test_one_result_needs_only_its_own_inputs_in_any_units(budget):
    printed = budget("--result", "P", "--at", "n=600 rpm", "--at", "Q=5000 N mm", "--json").stdout
    found = json.loads(printed)["values"]["results"]["P"]
    assert (found["value"], found["u"]) == pytest.approx((314.159265, 3.14159265))


def test_each_input_that_is_lacking_is_named_once_with_its_own_remedy(budget):
    said = " ".join(budget("--at", "n=600", "--at", "V=1 m/s", status=1).stderr.split())
    assert said.count('Pass --at "n=VALUE UNIT"') == 1
    assert "Pass --at Q=VALUE" in said
    assert "Give it units and pass --at V=VALUE" in said


def test_a_value_of_another_kind_is_refused(budget):
    flags = ("--result", "P", "--at", "n=600 rpm", "--at", "Q=5 kg")
    assert "cannot be converted" in budget(*flags, status=1).stderr
