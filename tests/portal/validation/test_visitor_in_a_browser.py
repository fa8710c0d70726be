import csv
import zipfile

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.portal.explore.editing import describe
from tests.portal.support import synthetic
from tests.portal.support.browsing import check_page
from tests.portal.support.publishing import Direct

expect.set_options(timeout=60_000)


def download(page, role, name, path):
    with page.expect_download() as started:
        page.get_by_role(role, name=name).click()
    started.value.save_as(path)
    return path


def test_from_search_to_download_to_comparison(live, visit, tmp_path):
    site = Direct(live)
    synthetic.store(site.archive, tmp_path / "deposit", "skua")
    describe(site, "skua", visibility="public")
    owner = visit("admin")
    owner.on("dialog", lambda dialog: dialog.accept())
    owner.goto("/campaigns/skua/releases/")
    check_page(owner)
    owner.get_by_role("button", name="Make release 1").click()
    owner.wait_for_url("**/releases/1/")

    page = visit()
    page.goto("/search/")
    page.get_by_label("Words to look for").fill("skua")
    page.get_by_label("Condition 1", exact=True).select_option("speed")
    for label, text in (("from", "3"), ("to", "4"), ("unit", "knots")):
        page.get_by_label(f"Condition 1, {label}").fill(text)
    page.get_by_role("button", name="Apply").click()
    with page.expect_navigation():
        page.get_by_role("checkbox", name="CC0-1.0").click()
    expect(page.get_by_role("status")).to_have_text("1 run in 1 campaign")
    check_page(page)
    netcdf = download(page, "link", "NetCDF of r3", tmp_path / "r3.nc")
    assert netcdf.read_bytes() == site.archive.run("skua", "r3").files["run.nc"].read_bytes()

    page.get_by_role("link", name="Release 1").click()
    expect(page.locator(".outcome table")).to_contain_text("±")
    check_page(page)
    page.get_by_label("Select r3").check()
    assert zipfile.is_zipfile(download(page, "button", "Download the ticked", tmp_path / "a.zip"))

    page.goto("/campaigns/skua/releases/1/")
    page.get_by_role("link", name="Compare a simulation").click()
    check_page(page)
    table = download(page, "link", "Get a table to fill in", tmp_path / "cfd.csv")
    heading, *rows = csv.reader(table.read_text("utf-8-sig").splitlines())
    filled = [[row[0], value, 2] for row, value in zip(rows, (10.05, 11), strict=True)]
    with table.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([heading, *filled])
    page.get_by_label("The simulation's files").set_input_files(table)
    page.get_by_role("button", name="Compare").click()
    expect(page.locator(".conclusion")).to_contain_text("validated in 1 of 2")
    expect(page.get_by_role("heading", name="against skua@1")).to_be_visible()
    page.locator("figure img").scroll_into_view_if_needed()
    page.wait_for_function("() => document.querySelector('figure img').naturalWidth > 0")
    check_page(page)
    assert PdfReader(download(page, "link", "Download the PDF", tmp_path / "a.pdf")).pages


def test_the_api_s_documentation_is_served_by_the_site_alone(live, visit):
    page, asked = visit(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs")
    page.locator('[data-path="/api/v1/search"]').click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("facets")
    assert [url for url in asked if not url.startswith((live.url, "data:"))] == []
    page.goto("/api/v1/docs")
    expect(page.locator('[data-path="/api/v1/search"]')).to_be_visible()
    check_page(page)
