"""What each kind of document says, read from its HTML."""

import re

import pytest

from archive.authorship import Authorship
from archive.runs import revise_run, withdraw_run
from formats.findings import RefusalError
from reporting.documents.content import phrases
from reporting.documents.content.functions import meanings
from reporting.documents.layout.grid import Grid
from reporting.documents.layout.mathematics import Names, formula
from tankstats import tank_physics, water
from tankstats.equations.operations import FUNCTIONS
from tests.deposits import BY, take, write_deposit
from tests.documents import DESCRIPTION, document, page


def test_items_are_numbered_in_order_and_every_link_has_its_place(tow, archive):
    tow(model={"name": "Hull", "scale": "1:25"}, plan={"factors": {"speed": [1, 2, 3]}})
    shown = page(archive, run_pages=True)
    for kind in ("Table", "Figure"):
        numbers = list(map(int, re.findall(rf"<b>{kind} (\d+)</b>", shown.source)))
        assert numbers == list(range(1, len(numbers) + 1))
    assert {link[1:] for link in shown.attributes("href")} <= set(shown.attributes("id"))
    assert "times and speeds 5 times" in shown.text
    assert "Of the 9 runs planned, 6 were made" in shown.text
    assert all(f"Run r{number} " in shown.text for number in range(1, 7))


def test_runs_that_are_left_out_are_listed_with_their_reasons(tow, archive):
    tow()
    revise_run(archive, archive.run("tow", "r1"), {"exclude": "wire snagged"}, BY)
    withdraw_run(archive, archive.run("tow", "r4"), Authorship("AB", "Wrong model"))
    text = page(archive).text
    assert "r1 excluded: wire snagged" in text
    assert "r4 withdrawn: Wrong model" in text
    assert "from (10.05 ± 0.10) kg/m at speed = 1 m/s" in text
    assert "Excluded from the results: wire snagged." in page(archive, "tow/r1").text
    with pytest.raises(RefusalError, match="withdrawn"):
        document(archive, "tow/r4")


def test_a_missed_target_and_a_reference_are_stated(tow, archive):
    tow(results={"C_D": DESCRIPTION["results"]["C_D"] | {"target": "0.1%", "reference": 100}})
    verdict = "0.12 % of the reference value 100 kg/m, which misses the target of 0.1 % at 2 of 2"
    assert verdict in page(archive).text


def test_a_run_sheet_has_the_run_and_its_condition(tow, archive):
    tow()
    revise_run(archive, archive.run("tow", "r4"), {"notes": "Later note"}, BY)
    text = page(archive, "tow/r4@v1").text
    assert "Drag factor 10.900 kg/m 3 (11.00 ± 0.12) kg/m" in text
    assert "Later note" not in text


def test_a_data_description_has_digests_and_not_the_client(tow, archive):
    tow(client="Quiet Client", license="CC0-1.0", report={"brief": "Their plans"})
    for name in ("tow", "tow/r2"):
        shown = page(archive, name, "data-description")
        assert archive.run("tow", "r2").files["run.nc"].sha512[:16] in shown.text
        assert "CC0-1.0" in shown.text
        assert not re.search("Quiet Client|Their plans", shown.source)


def test_without_equations_the_channels_are_the_results(tow, archive):
    tow(results={})
    assert "r1 9.900 r2 10.00 r3 10.10 r4 43.60" in page(archive).text


def test_results_that_no_run_gives_make_a_draft_that_says_why(tow, archive):
    tow(run_defaults=DESCRIPTION["run_defaults"] | {"exclude": "dry tank"})
    assert re.search("No result could be computed.*dry tank", page(archive).text)
    assert document(archive).missing()[-1].place == "results"


def test_a_campaign_without_runs_has_its_documents(archive, tmp_path):
    take(archive, write_deposit(tmp_path / "empty", runs=()))
    assert "no runs yet" in page(archive).text
    assert "Synthetic tow" in page(archive, kind="data-description").text


def test_the_author_chooses_analyses_and_their_parts(tow, archive):
    asked = {"analysis": "results", "title": "Again", "show": "runs", "comment": "All *agree*."}
    tow(report={"analyses": [asked, {"analysis": "summary", "runs": ["r1", "r2", "r3"]}]})
    text = page(archive).text
    assert "The results of each run." in text
    assert text.count("Bias and precision limits") == 1
    assert "All agree." in text
    assert "Summary (runs r1, r2 and r3)" in text


@pytest.mark.parametrize(
    ("asked", "advice"),
    [
        ({"analysis": "sumary", "run": "r1"}, 'Did you mean "summary"'),
        ({"analysis": "summary", "run": "r9"}, 'no run "r9"'),
        ({"analysis": "summary", "run": "r1", "chanel": "Fx"}, 'Did you mean "channel"'),
        ({"analysis": "summary", "run": "r1", "channel": "Fq"}, "Fq"),
        ({"analysis": "results", "show": "rnus"}, 'Did you mean "runs"'),
    ],
)
def test_a_wrong_analysis_is_refused_at_its_key(tow, archive, asked, advice):
    tow(report={"analyses": [asked]})
    with pytest.raises(RefusalError, match=rf"report\.analyses\.0.*{advice}"):
        page(archive)


def test_an_analysis_cannot_name_another_campaigns_run(tow):
    with pytest.raises(RefusalError, match="cannot be an id"):
        tow(report={"analyses": [{"analysis": "summary", "run": "private/r1"}]})


def test_a_wide_table_is_split_and_loses_no_column():
    headings = ["Run", *(f"Probe {number}" for number in range(30))]
    parts = Grid.from_rows("Wide", headings, [["r1", *["−1.234 × 10⁻⁵"] * 30]]).parts()
    assert [c.heading for part in parts for c in part.columns[1:]] == headings[1:]
    assert all(part.columns[0].heading == "Run" and len(part.columns) <= 8 for part in parts)


def test_names_are_set_as_symbols_or_words():
    names = Names({"C_T", "rho_w"}, {"tip_speed_ratio"})
    assert names("C_T, rho_w <at> tip_speed_ratio in C_T.csv") == (
        "<i>C</i><sub><i>T</i></sub>, <i>ρ</i><sub><i>w</i></sub> &lt;at&gt; tip speed ratio in "
        "C_T.csv"
    )


def test_an_equation_too_long_to_read_is_left_as_text():
    assert formula(r"C_T = \dfrac{R}{\rho}").width < 100
    assert formula(" + ".join(["x"] * 60)) is None


def test_every_function_of_tank_physics_is_explained():
    own = (tank_physics.__name__, water.__name__)
    for name, operation in FUNCTIONS.items():
        if "water" in name or getattr(operation.function, "__module__", None) in own:
            assert meanings([f"{name}({', '.join('x' * len(operation.parameters))})"]), name


@pytest.mark.parametrize(
    ("starts", "words"),
    [
        (["2025"], "in 2025"),
        (["2025-03-14T09:30:00+01:00", "2025-03-14"], "on 14 March 2025"),
        (["2025-04-02", "2025-03"], "from March 2025 to 2 April 2025"),
    ],
)
def test_a_period_is_no_more_exact_than_its_starts(starts, words):
    assert phrases.period(starts) == words


def test_a_large_campaign_keeps_its_long_tables_for_the_appendix(archive, tmp_path):
    runs = [f"r{number}" for number in range(21)]
    log = "file,speed [m/s]\n" + "".join(f"{run}.csv,{run[1:]}\n" for run in runs)
    take(archive, write_deposit(tmp_path / "many", "factors: [speed]\n", log, runs))
    body, appendix = page(archive).text.split("Appendix A Runs")
    assert "which make 21 conditions" in body
    assert "r20" not in body
    assert all(caption in appendix for caption in ("The test matrix", "The mean of each channel"))
