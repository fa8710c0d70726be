"""The journeys of a new user, the project lead and the client, on real files."""

import io
import json
import re
import shutil
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pypdf
import pytest
import xarray as xr
from playwright.sync_api import expect

from tests.portal.support.browsing import PHONE, check_page
from tests.portal.support.people import PASSWORD
from tests.portal.support.synthetic import PRIVATE

expect.set_options(timeout=60_000)

FLUME = "client-flume"
API = f"/api/v1/campaigns/{FLUME}"


def private_copy(source, folder):
    shutil.copytree(source, folder, copy_function=shutil.copyfile)
    text = (
        (folder / "campaign.yaml").read_text().replace(f"id: {source.name}", f"id: {folder.name}")
    )
    (folder / "campaign.yaml").write_text(text.replace("visibility: public", ""))
    return folder


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "data/expected.json").read_text())


@pytest.fixture(scope="module")
def flume(live, shared, tmp_path_factory):
    folder = private_copy(shared / "data/ntnu-flume", tmp_path_factory.mktemp("lead") / FLUME)
    live.tankbook("ingest", folder)
    return folder


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def download(page, control):
    with page.expect_download(timeout=180_000) as arrived:
        control.click()
    return arrived.value.path()


def text_of(pdf):
    return " ".join(" ".join(each.extract_text() for each in pypdf.PdfReader(pdf).pages).split())


def query_of(page):
    return parse_qs(urlsplit(page.url).query)


def plotted(page):
    """The times and values of each line, once the plot has settled."""
    expect(page.locator("#plot")).to_have_attribute("aria-busy", "false")
    return page.evaluate("() => document.getElementById('plot').data.map(({x, y}) => [x, y])")


def drag(page, start, end):
    """Across the plot of a whole run, from one time to another."""
    area = page.locator("#plot .nsewdrag")
    area.scroll_into_view_if_needed()
    box, (first, last) = area.bounding_box(), page.evaluate("() => plot.layout.xaxis.range")
    for seconds, button in ((start, page.mouse.down), (end, page.mouse.up)):
        x = box["x"] + box["width"] * (seconds - first) / (last - first)
        page.mouse.move(x, box["y"] + box["height"] / 2, steps=4)
        button()


def test_sign_in_upload_a_run_fit_a_distribution_and_download(visit, shared, expected, tmp_path):
    folder = private_copy(shared / "data/ndbc-44007", tmp_path / "first-buoy")
    page = visit()
    page.goto("/")
    follow(page, "Sign in")
    page.fill("[name=username]", "outsider")
    page.fill("[name=password]", PASSWORD)
    press(page, "Sign in")
    follow(page, "Deposit")
    page.set_input_files("#choose-files", sorted(folder.iterdir()))
    press(page, "Store 1 run")
    follow(page, "Open the campaign")
    follow(page, "A")

    [(_, drawn)] = plotted(page)
    press(page, "Distribution")
    buoy = expected["ndbc-44007"]
    expect(page.locator("#outcome .conclusion")).to_contain_text("log-normal")
    expect(page.locator("#outcome")).to_contain_text(f"σ = {buoy['lognormal']['sigma']:.4f}")
    figure = page.locator("#outcome img").first
    figure.scroll_into_view_if_needed()
    page.wait_for_function("(image) => image.naturalWidth > 0", arg=figure.element_handle())

    with xr.open_dataset(download(page, page.get_by_label("Download NetCDF"))) as dataset:
        heights = dataset["significant_wave_height"].values.ravel()
    assert (len(heights), heights.mean()) == (buoy["n"], pytest.approx(buoy["mean"]))
    assert max(filter(None, drawn)) == heights.max()
    page.get_by_label("Breadcrumb").get_by_text("first-buoy").click()
    report = text_of(download(page, page.get_by_role("link", name="Report (PDF)")))
    assert "Executive Summary" in report
    assert f"{buoy['lognormal']['sigma']:.4f}" in report


def test_the_plot_zooms_overlays_and_sets_the_window_and_its_link_restores_it(
    visit, flume, expected
):
    page = visit("admin")
    page.goto(f"/campaigns/{FLUME}/runs/2111/")
    samples = pd.read_csv(flume / "2111.csv")
    force = samples[next(name for name in samples if name.startswith("Fy"))].to_numpy()
    [(_, drawn)] = plotted(page)
    assert len(drawn) < len(force) / 4
    assert (min(drawn), max(drawn)) == pytest.approx((force.min(), force.max()), rel=1e-12)

    press(page, "All or none")
    press(page, "Harmonics")
    expect(page.locator("#outcome .conclusion")).to_contain_text("over 4 runs")
    amplitudes = expected["ntnu-flume"]["by_wave_period"]["0.802"]["Fy_amplitude_N"]
    mean = page.get_by_role("row", name="Mean of the runs").get_by_role("cell").nth(1)
    assert float(mean.inner_text()) == pytest.approx(np.mean([*amplitudes.values()]), rel=5e-3)
    assert len(plotted(page)) == 4
    check_page(page)
    press(page, "All or none")

    plotted(page)
    drag(page, 33, 44)
    page.wait_for_url(re.compile("window="))
    window = query_of(page)["window"][0].split(",")
    assert [*map(float, window)] == pytest.approx([33, 44], abs=0.3)
    page.locator("#harmonics-order").fill("2")
    page.keyboard.press("Enter")
    twin = page.get_by_role("link", name="This analysis as JSON")
    expect(twin).to_have_attribute("href", re.compile("window=.*order=2"))
    conclusion = page.locator("#outcome .conclusion").inner_text()

    page.get_by_label("zooms").check()
    drag(page, 38, 41)
    expect(page.locator("#plot-status")).to_have_text(re.compile(r"^\d{3} samples in view$"))
    page.locator("#plot").focus()
    for _ in range(4):
        page.keyboard.press("+")
    expect(page.locator("#plot-status")).to_have_text(re.compile(r"^\d samples in view$"))
    [(seconds, values)] = lines = plotted(page)
    assert values == pytest.approx(force[np.round(np.array(seconds) * 200).astype(int)], rel=1e-12)

    page.goto(page.url)
    assert plotted(page) == lines
    expect(page.get_by_label("End of the window")).to_have_value(window[1])
    expect(page.locator("#outcome .conclusion")).to_have_text(conclusion)
    assert page.request.get(twin.get_attribute("href")).json()["conclusion"] == conclusion

    page.get_by_label("Only the analysis window").check()
    part = pd.read_csv(download(page, page.get_by_role("button", name="CSV")), comment="#")
    assert [*part["time [s]"].iloc[[0, -1]]] == pytest.approx([*map(float, window)], abs=0.006)


def test_the_lead_checks_results_mends_a_window_and_issues_a_report_that_the_client_gets(
    visit, live, flume, expected
):
    conditions = expected["ntnu-flume"]["by_wave_period"]
    page = visit("admin")
    page.goto(f"/campaigns/{FLUME}/")
    shown = [f"{each['sway_force']:.3f} ± {each['U95']:.3f}" for each in conditions.values()]
    expect(page.get_by_role("cell", name="±")).to_have_text(shown[::-1])
    expect(page.locator(".checks")).to_contain_text("has only 2 repeats")
    check_page(page)
    follow(page, "Wave period")
    expect(page.locator("#runs tbody th").first).to_have_text("2111")
    page.reload()
    follow(page, "2111_3")

    plotted(page)
    press(page, "Stationarity")
    for label, seconds in (("Start of the window", "20"), ("End of the window", "50")):
        page.get_by_label(label).fill(seconds)
        page.keyboard.press("Tab")
    twin = page.get_by_role("link", name="This analysis as JSON")
    expect(twin).to_have_attribute("href", re.compile(r"window=20\.0&window=50\.0"))
    suggested = page.request.get(twin.get_attribute("href")).json()["values"]["suggested_window"]
    press(page, "Accept as a new version")
    expect(page.get_by_text("Version 2 of 2111_3 has the window")).to_be_visible()
    facts = live.get(f"{API}/runs/2111_3", "admin").json()["facts"]
    assert [facts["window_start"], facts["window_end"]] == suggested
    follow(page, "History")
    expect(page.locator(".entries li").first).to_contain_text("Accepted the steady window")
    check_page(page)
    original = download(page, page.get_by_role("link", name="Original").last)
    assert original.read_bytes() == (flume / "2111_3.csv").read_bytes()

    page.get_by_label("Breadcrumb").get_by_text(FLUME).click()
    follow(page, "Results")
    expect(page.locator("#outcome .conclusion")).to_be_visible()
    page.locator("#results-monte_carlo").fill("10000")
    page.keyboard.press("Enter")
    expect(page.locator("#outcome caption", has_text="Monte Carlo")).to_be_visible()
    check_page(page)
    follow(page, "Reports")
    page.get_by_label("What is new").fill("For the client's review")
    page.on("dialog", lambda dialog: dialog.accept())
    press(page, "Issue the report")
    expect(page.get_by_text("Revision 1 is issued")).to_be_visible(timeout=180_000)
    check_page(page)

    link = live.request("POST", f"{API}/links", "admin", json={"label": "Shipyard"}).json()
    client = visit(viewport=PHONE)
    assert client.goto(f"/campaigns/{FLUME}/").status == 404
    client.goto(link["url"])
    expect(client.get_by_role("cell", name=shown[0])).to_be_visible()
    table = pd.read_csv(io.BytesIO(download(client, client.get_by_label("as CSV")).read_bytes()))
    assert table["sway_force"].iloc[-1] == pytest.approx(
        conditions["1.036"]["sway_force"], rel=2e-3
    )
    follow(client, "Reports")
    expect(client.get_by_role("button", name="Issue the report")).to_have_count(0)
    assert shown[0] in text_of(download(client, client.get_by_role("link", name="revision 1")))
    assert client.goto(f"/campaigns/{PRIVATE}/").status == 404
    trail = live.get(f"{API}/audit", "admin").json()["items"]
    assert sum("Shipyard" in e["who"] and e["action"] == "downloaded" for e in trail) == 2
    live.request("DELETE", f"{API}/links/{link['id']}", "admin")
    assert client.goto(f"/campaigns/{FLUME}/runs/2111/").status == 404


def test_a_script_that_waits_gets_the_answer_of_a_job_in_one_request(live):
    address = f"/api/v1/campaigns/{PRIVATE}/analyses/results?monte_carlo=10000"
    answer = live.get(address, "reader")
    assert (answer.status_code, answer.json()["parameters"]["monte_carlo"]) == (200, 10_000)
