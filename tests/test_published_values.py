"""Published values beside Tankbook's. ``python -m tests.test_published_values`` writes the page."""

import json
from decimal import Decimal
from pathlib import Path

import numpy as np

import tankbook
from tankstats import outliers, water
from tankstats.calibration import fit_polynomial
from tankstats.distributions.kolmogorov import half_width
from tankstats.validation import grid_convergence
from tests.budgets import budget, given, published
from tests.conftest import SHARED

PAGE = Path(__file__).parents[1] / "docs/published-values.md"
HEAD = """\
# Published against computed

A test computes each value below, requires it to lie within one unit of the published value's last
digit, and fails if this page is out of date. The other tests hold many more cases. Misprints in
the sources are on each method's page. But for EquiMar's, the published values are as mirrors and
secondary sources quote them.

| Source | Quantity | Published | Computed |
|---|---|--:|--:|
"""


def statistics(shared):
    summary = tankbook.analyze("summary", shared / "reference/nist_Lew.csv")["values"]
    yield "NIST StRD, Lew", "Standard deviation", "277.332168044", summary["std"]
    case, _ = published(shared, "nist_grubbs")
    grubbs = outliers.grubbs(case["x"], sides=1)
    yield "NIST e-Handbook", "Grubbs' statistic", "2.468765", grubbs.statistics[0]
    for name, degree, printed in (("Norris", 1, "1.002116818"), ("Pontius", 2, "-3.160818713e-15")):
        table = np.genfromtxt(shared / f"reference/nist_{name}.csv", delimiter=",", names=True)
        fit = fit_polynomial(table["x"], table["y"], degree)
        yield f"NIST StRD, {name}", f"Coefficient of degree {degree}", printed, fit.coefficients[-1]
    yield "Kolmogorov's table", "D for 20 values at 95 %", "0.29408", half_width(20, 0.95)


def waves(shared):
    expected = json.loads((shared / "data/expected.json").read_text())["ndbc-44007"]["published"]
    record = shared / "data/ndbc-44007/A.txt"
    fits = tankbook.analyze("distribution", record, channel="significant wave height")["values"]
    for key, value in expected["weibull_3p_mle"].items():
        quantity = f"Weibull {key} of Hs at buoy 44007"
        yield "Haselsteiner and Thoben", quantity, str(value), fits["weibull_3p_mle"][key]


def uncertainty(shared):
    case, _ = published(shared, "gum_H1")
    inputs = {name: given(x, u, dof=dof) for name, (x, u, dof) in case["value_u_dof"].items()}
    gauge = budget({"l": {"equation": case["model"], "inputs": inputs}})
    yield "GUM, H.1", "u of the end gauge (nm)", "32", gauge["u"]
    case, _ = published(shared, "gum_H3")
    thermometer = fit_polynomial(case["t"], case["b"], 1)
    yield "GUM, H.3", "Correction at 30 °C (K)", "-0.1494", thermometer(30)
    yield "GUM, H.3", "Its u (K)", "0.0041", thermometer.uncertainty(30)
    turbine = tankbook.analyze("uncertainty", shared / "reference/turbine-budget.yaml")["values"]
    bias = turbine["results"]["CP"]["bias_limit_percent"]
    yield "EquiMar D3.4", "Bias limit of the turbine's power coefficient (%)", "5.8", bias


def tank_physics(shared):
    kelvin = np.array(288.15)
    yield "ITTC", "Fresh water at 15 °C (kg/m³)", "999.10", water.fresh_water_density(kelvin)
    yield "ITTC", "Sea water at 15 °C (kg/m³)", "1026.02", water.sea_water_density(kelvin)
    case, _ = published(shared, "celik2008_gci_1")
    grids = grid_convergence(case["phi_fine_first"], [1, case["r21"], case["r21"] * case["r32"]])
    index = 100 * grids.uncertainty / case["phi_fine_first"][0]
    yield "Celik and others", "Apparent order of three grids", "1.53", grids.order
    yield "Celik and others", "Grid convergence index (%)", "2.2", index


def page(shared):
    lines = []
    for cases in (statistics, waves, uncertainty, tank_physics):
        for source, quantity, printed, computed in cases(shared):
            _, digits, exponent = Decimal(printed).as_tuple()
            assert abs(computed - float(printed)) <= 10.0**exponent, (source, quantity, computed)
            shown = f"{float(computed):#.{len(digits) + 1}g}"
            lines.append(f"| {source} | {quantity} | {printed} | {shown} |\n")
    return HEAD + "".join(lines)


def test_the_page_shows_what_is_computed_and_that_agrees_with_the_sources(shared):
    assert PAGE.read_text(encoding="utf-8") == page(shared)


if __name__ == "__main__":
    PAGE.write_text(page(SHARED), encoding="utf-8")
