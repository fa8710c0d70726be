import json
import re

import numpy as np
import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import strip_tags

from portal.explore import orders
from portal.models import Job
from reporting import catalogue
from tests.portal.explore.editing import describe, revise
from tests.portal.explore.flow import with_field
from tests.portal.support.synthetic import PRIVATE, PUBLIC, signals

CAMPAIGN = f"/api/v1/campaigns/{PUBLIC}"
RUN = f"{CAMPAIGN}/runs/r1"
NO_WAIT = {"Prefer": "wait=0"}


def mean_of(response):
    assert response.status_code == 200, response.content
    return response.json()["values"]["channels"]["drag"]["mean"]


@pytest.mark.parametrize("window", ["window=2,8", "window=2&window=8", "window=2+8"])
def test_a_small_analysis_answers_at_once(world, window):
    seconds, drag, _ = signals("r1")
    answer = world.client().get(f"{RUN}/analyses/summary?channel=drag&aperiodic=true&{window}")
    assert mean_of(answer) == pytest.approx(drag[(seconds >= 2) & (seconds <= 8)].mean(), rel=1e-12)
    assert not Job.objects.exists()


def test_the_answer_is_what_the_command_prints(world, cli):
    printed = cli("analyze", "harmonics", f"{PUBLIC}/r1", "--channel", "wave", "--json")
    answer = world.client().get(f"{RUN}/analyses/harmonics?channel=wave")
    assert answer.json() == json.loads(printed.stdout)


def test_repeats_are_analysed_together(world):
    answer = world.client().get(f"{RUN}/analyses/summary?channel=drag&with=r2,r1").json()
    assert list(answer["inputs"]) == [f"{PUBLIC}/r1@v2", f"{PUBLIC}/r2@v1"]


def test_each_version_gives_its_own_numbers_whatever_is_cached(world):
    client, (seconds, drag, _) = world.client(), signals("r1")
    query = "analyses/summary?channel=drag&aperiodic=true"
    assert mean_of(client.get(f"{RUN}/{query}")) == pytest.approx(drag.mean())
    revise(world, PUBLIC, "r1", window_start=15)
    assert mean_of(client.get(f"{RUN}/{query}")) == pytest.approx(drag[seconds >= 15].mean())
    assert mean_of(client.get(f"{RUN}@v2/{query}")) == pytest.approx(drag.mean())


def test_results_follow_an_edit_of_any_run(world):
    def at_one_metre_a_second():
        results = world.client().get(f"{CAMPAIGN}/analyses/results").json()["values"]["results"]
        return results["drag_ratio"]["conditions"][0]["value"]

    first, second = signals("r1")[1].mean(), signals("r2")[1].mean()
    assert at_one_metre_a_second() == pytest.approx((first + second) / 2, rel=1e-9)
    revise(world, PUBLIC, "r2", exclude="Cable snagged")
    assert at_one_metre_a_second() == pytest.approx(first, rel=1e-9)


def test_a_campaign_gives_its_budget_before_any_test(world):
    results = world.archive.campaign(PUBLIC).description.stated()["results"]
    for symbol, units in {"R": "N", "V": "m/s"}.items():
        results["drag_ratio"]["inputs"][symbol]["units"] = units
    describe(world, PUBLIC, results=results)
    query = "at=R=10&at=V=1&monte_carlo=0"
    budget = world.client().get(f"{CAMPAIGN}/analyses/uncertainty?{query}").json()
    found = budget["values"]["results"]["drag_ratio"]
    assert found["bias_limit"] == pytest.approx(10 * np.hypot(0.005, 2 * 0.001), rel=0.03)


def test_the_catalogue_and_the_forms_have_every_parameter_of_every_analysis(world):
    client = world.client()
    listed = {each["name"]: each for each in client.get("/api/v1/analyses").json()}
    with_field(world, PUBLIC)
    pages = [client.get(f"/campaigns/{PUBLIC}/{page}/").text for page in ("runs/plane", "results")]
    assert set(listed) == set(catalogue.names())
    for analysis in catalogue.analyses():
        fields = set(analysis.parameters.model_fields)
        assert set(listed[analysis.name]["parameters"]["properties"]) == fields
        is_offered = {"run", "repeats", "campaign", "budget"} & set(analysis.takes)
        for field in fields - {"channel", "window"} if is_offered else ():
            assert any(f'id="{analysis.name}-{field}-help"' in page for page in pages)


@pytest.mark.parametrize(
    ("address", "status", "said"),
    [
        ("summary?chanel=drag", 422, 'Did you mean "channel"'),
        ("summary?channel=lift", 422, "There are drag, wave"),
        ("summary?channel=drag&channel=wave", 422, "only once"),
        ("summary?window=3", 422, "It takes 2 values"),
        ("summary?window=a,b", 422, "is not a number"),
        ("summary?window=nan,3", 422, "finite"),
        ("summary?window=30,40", 422, "No sample lies in the window"),
        ("summary?confidence=95", 422, "Write 95 % as 0.95"),
        ("summary?with=r9", 404, 'has no run "r9"'),
        (f"summary?with={PRIVATE}/r1", 404, "is not a reference"),
        ("spectra", 404, 'Did you mean "spectrum"'),
        ("results", 422, f"{CAMPAIGN}/analyses/results"),
        ("spectrum/figures/nothing.svg?channel=wave", 404, "has no figure"),
    ],
)
def test_a_mistake_is_explained(world, address, status, said):
    answer = world.client().get(f"{RUN}/analyses/{address}")
    assert answer.status_code == status
    assert said in answer.json()["findings"][0]["message"]


def test_a_figure_comes_as_svg_or_png_and_cannot_run_a_script(world):
    address = f"{RUN}/analyses/spectrum/figures/spectrum.%s?channel=wave"
    svg, png = (world.client().get(address % ending) for ending in ("svg", "png"))
    assert b"<svg" in svg.content
    assert "sandbox" in svg["Content-Security-Policy"]
    assert png.content.startswith(b"\x89PNG")


def test_a_phone_is_given_a_narrow_drawing_of_the_figure(world):
    page = world.client().get(reverse("explore:one-result", args=[PUBLIC])).text
    narrow, full = (re.search(f'{key}="([^"]+)"', page)[1] for key in ("srcset", "img src"))
    for address, points in ((narrow, 288), (full, 468)):
        assert f'width="{points}pt"' in world.client().get(address).text


def test_a_campaigns_pages_spell_its_names_as_its_report_does(world):
    page = world.client().get(reverse("explore:one-result", args=[PUBLIC])).text
    shown = strip_tags(page)
    assert "for drag ratio at speed" in shown
    assert "drag_ratio" not in shown
    assert "Speed (m/s)" in shown


def test_the_first_warnings_show_however_many_follow():
    record = {"warnings": ["Wrong period.", "b", "c", "d", "e"]}
    shown, _, folded = render_to_string("explore/warnings.html", {"record": record}).partition(
        "<det"
    )
    assert "Wrong period." in shown
    assert "2 more warnings" in folded


def test_the_overview_offers_all_data_as_a_zip(world):
    assert f"{CAMPAIGN}/data.zip" in world.client().get(f"/campaigns/{PUBLIC}/").text


def test_what_is_cached_is_hidden_as_soon_as_its_campaign_is(world):
    client = world.client()
    ends = ("analyses/spectrum", "analyses/spectrum/figures/spectrum.svg", "trace")
    addresses = [f"{RUN}/{end}?channel=wave" for end in ends]
    assert [client.get(each).status_code for each in addresses] == [200] * 3
    describe(world, PUBLIC, visibility="private")
    assert [client.get(each).status_code for each in addresses] == [404] * 3


def test_a_long_analysis_is_one_job_that_also_draws_the_figures(world, monkeypatch):
    monkeypatch.setattr(orders, "QUICK_SAMPLES", 999)
    client, address = world.client(), f"{RUN}/analyses/spectrum?channel=wave"
    first, second = (client.get(address, headers=NO_WAIT) for _ in range(2))
    assert (first.status_code, first["Location"]) == (202, second["Location"])
    world.run_jobs()
    job = client.get(first["Location"]).json()
    assert client.get(job["result"]["url"]).json()["analysis"] == "spectrum"
    figure = client.get(f"{RUN}/analyses/spectrum/figures/spectrum.svg?channel=wave")
    assert (figure.status_code, Job.objects.count()) == (200, 1)
    assert client.get(f"{address}&window=0,10", headers=NO_WAIT).status_code == 200


def test_resampling_is_a_job_even_on_few_samples(world):
    address = f"{RUN}/analyses/distribution?channel=drag&bootstrap=200"
    assert world.client().get(address, headers=NO_WAIT).status_code == 202


def test_a_job_whose_result_cannot_be_kept_fails_and_says_why(world, monkeypatch):
    monkeypatch.setattr(orders, "QUICK_SAMPLES", 0)
    world.home.cache.write_text("a file where the folder should be")
    world.client().get(f"{RUN}/analyses/quality?channel=drag", headers=NO_WAIT)
    [job] = world.run_jobs()
    assert job.findings[0]["code"] == "cannot-write"


def test_visitors_are_limited_in_rate_but_not_for_what_is_cached(world):
    world.configure(anonymous_analyses=2)

    def status(role, end):
        return world.client(role).get(f"{RUN}/analyses/summary?window=0,{end}").status_code

    assert [status("anonymous", end) for end in (5, 6, 7, 5)] == [200, 200, 429, 200]
    assert status("outsider", 8) == 200


def test_visitors_are_limited_in_cost(world, monkeypatch):
    monkeypatch.setattr(orders, "STRANGER_SAMPLES", 1500)
    for end in ("analyses/summary", "data.csv"):
        assert world.client().get(f"{RUN}/{end}").json()["findings"][0]["code"] == "too-costly"
        for role, query in (("anonymous", "?channel=drag"), ("outsider", "")):
            allowed = world.client(role).get(f"{RUN}/{end}{query}")
            assert (allowed.status_code, b"drag" in allowed.getvalue()) == (200, True)
