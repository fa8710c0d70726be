from playwright.sync_api import expect

from tests.portal.support.browsing import check_page
from tests.vector_files import write_deposit, write_frames


def test_a_click_on_a_node_shows_its_history(live, visit, tmp_path):
    folder = write_deposit(tmp_path / "deposit", more="visibility: public\n")
    write_frames(folder / "plane", range(3))
    live.tankbook("ingest", folder)
    page = visit("anonymous")
    page.goto(f"{live.url}/campaigns/piv/runs/plane/")
    status = page.locator("#field-status")
    expect(status).to_contain_text("3 of 3 vectors are valid", timeout=30_000)
    box = page.locator("#field-plane .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.1 * box["width"], box["y"] + 0.9 * box["height"], steps=3)
    expect(page.locator("#field-plane .hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    expect(status).to_contain_text("At x = 0 mm, y = −2.000 mm", timeout=30_000)
    drawn = page.evaluate("document.getElementById('field-history').data.map((line) => line.y)")
    assert drawn == [[0.5, 1.5, 2.5], [-1.75] * 3]
    check_page(page)
