"""The engineer's journey, on real files."""

import json
import zipfile

import pypdf
import pytest
import xarray as xr
from PIL import Image
from playwright.sync_api import expect

from tests.portal.support.browsing import check_page

expect.set_options(timeout=60_000)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, texts):
    for label, text in texts.items():
        page.get_by_label(label, exact=True).fill(text)


def download(page, link):
    with page.expect_download(timeout=180_000) as arrived:
        link.click()
    return arrived.value.path()


def test_from_bare_files_to_a_report(visit, live, shared, tmp_path):
    flume = shared / "data/ntnu-flume"
    with zipfile.ZipFile(tmp_path / "flume.zip", "w") as packed:
        for name in ("2101_2.csv", "2101_3.csv"):
            packed.write(flume / name, f"Tuesday/{name}")
    page = visit("outsider")
    page.goto("/")
    page.get_by_role("link", name="Deposit", exact=True).click()
    check_page(page)
    page.set_input_files("#choose-files", tmp_path / "flume.zip")

    page.get_by_role("link", name="2101_2.csv").click()
    expect(page.get_by_role("dialog")).to_contain_text("at 200 Hz")
    press(page, "Close")
    fill(page, {"Id": "journey", "Title": "Beam waves", "Facility": "Flume", "Start": "soon"})
    page.reload()
    expect(page.get_by_label("Title")).to_have_value("Beam waves")
    expect(page.get_by_text('"soon" is not a start')).to_be_visible()
    check_page(page)
    people = ("Operator", "Acquisition software", "Acquisition computer")
    fill(page, {"Start": "2025", "Test process": "Waves"} | dict.fromkeys(people, "unknown"))
    page.get_by_label("Add a column").fill("wave_period [s]")
    press(page, "Add column")
    fill(page, {"wave_period [s] of all runs": "0.897"})
    page.get_by_label("window_start [s] of 2101_2").evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "43.1\t50.276\r\n35.9\t43.076\r\n",
    )
    press(page, "Store 2 runs")
    expect(page.get_by_text("2 runs stored in journey")).to_be_visible()
    check_page(page)

    page.get_by_role("link", name="Define results").click()
    press(page, "Add result")
    fill(page, {"Name": "sway", "Equation": "Fy"})
    press(page, "Add input")
    page.get_by_label("Statistic").select_option("amplitude")
    press(page, "Save")
    expect(page.locator(".entry.input")).to_contain_text("An amplitude needs a period")
    check_page(page)
    page.locator(".entry.input").get_by_label("Period").fill("wave_period")
    press(page, "Save")
    expect(page.get_by_text("Saved.", exact=True)).to_be_visible()

    analysed = json.loads(live.tankbook("analyze", "results", "journey", "--json"))
    (point,) = analysed["values"]["results"]["sway"]["conditions"]
    expected = json.loads((shared / "data/expected.json").read_text())["ntnu-flume"]
    amplitudes = expected["by_wave_period"]["0.897"]["Fy_amplitude_N"].values()
    assert point["value"] == pytest.approx(sum(amplitudes) / 2, rel=2e-3)

    page.get_by_role("link", name="Report text").click()
    fill(page, {"Brief": "The client asked for **[@sway]**."})
    press(page, "Preview Brief")
    expect(page.locator(".preview strong")).to_contain_text(point["plus_minus"])
    check_page(page)
    press(page, "Save")
    expect(page.get_by_text("Saved.", exact=True)).to_be_visible()
    pdf = download(page, page.get_by_role("link", name="get the report"))
    text = " ".join(" ".join(each.extract_text() for each in pypdf.PdfReader(pdf).pages).split())
    assert f"The client asked for {' '.join(point['plus_minus'].split())}" in text


def test_a_folder_gets_through_a_broken_connection_and_an_ambiguous_date(
    visit, live, shared, tmp_path
):
    (folder := tmp_path / "journey-buoy").mkdir()
    source = shared / "data/ndbc-44007"
    (folder / "A.txt").write_bytes((source / "A.txt").read_bytes())
    (folder / "campaign.yaml").write_bytes((source / "campaign.yaml").read_bytes())
    (folder / "tide.csv").write_text("date,level [m]\n10/06/2010 10:00,1\n10/06/2010 11:00,2\n")
    page = visit("outsider")
    page.route("**/files/*?offset=*", lambda route: route.abort())
    page.goto("/deposit/")
    page.set_input_files("#choose-folder", folder)
    expect(page.get_by_text("The connection is lost")).to_be_visible()
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.get_by_text("Not fully uploaded")).to_be_visible()
    page.set_input_files("#choose-folder", folder)
    expect(page.get_by_text("The connection is lost")).to_be_visible()
    page.unroute("**/files/*?offset=*")

    question = page.locator(".question", has_text="June or October")
    question.get_by_label("Order of dates").select_option("true")
    expect(page.get_by_role("button", name="Store 2 runs")).to_be_visible()
    fill(page, {"Id": "journey-buoy"})
    expect(page.get_by_text("Anyone will be able to see this")).to_be_visible()
    press(page, "Store 2 runs")
    expect(page.get_by_text("2 runs stored in journey-buoy")).to_be_visible()

    live.tankbook("export", "journey-buoy/tide", "-o", tmp_path / "tide.nc")
    with xr.open_dataset(tmp_path / "tide.nc") as tide:
        assert str(tide["time"].values[0]).startswith("2010-06-10T10:00")


def test_a_plan_and_a_campaign_from_a_template(visit, tmp_path):
    Image.new("RGB", (60, 40), "teal").save(tmp_path / "rig.png")
    page = visit("outsider")
    page.goto("/plan/")
    fill(page, {"Name": "speed", "Levels": "1\n2", "Units": "m/s"})
    press(page, "Make the plan")
    log = download(page, page.get_by_role("link", name="Download runs.csv"))
    assert len(log.read_text().splitlines()) == 1 + 2 * 3
    check_page(page)

    page.goto("/deposit/new-campaign/")
    fill(page, {"Title": "Rotor", "Id": "journey-rotor"})
    page.get_by_label("Start from").select_option("template:turbine")
    check_page(page)
    press(page, "Create the campaign")
    expect(page.get_by_text("came from a template")).to_be_visible()
    page.get_by_role("link", name="Attachments").click()
    press(page, "Add attachment")
    with page.expect_response(lambda response: response.status == 204):
        page.get_by_label("Upload for File").set_input_files(tmp_path / "rig.png")
    page.reload()
    check_page(page)
    press(page, "Save")
    expect(page.get_by_text("Saved.", exact=True)).to_be_visible()
    expect(page.get_by_label("File", exact=True)).to_have_value("rig.png")

    page.get_by_role("link", name="Report text").click()
    fill(page, {"Approach": "![The rig](rig.png)"})
    press(page, "Preview Approach")
    expect(page.locator(".preview img")).to_be_visible()
