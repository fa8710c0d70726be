import io
import math
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from formats.units import convert
from portal.deposit import uploads
from portal.deposit.models import Delivery
from tests.portal.support.synthetic import PRIVATE, TITLES
from tests.vector_files import insight

DATA = "time [s],drag [N],wave [m]\n0,1,0\n1,2,1\n2,4,0\n"
FOR_ALL = {f"all:{key}": "x" for key in ("facility", "process", "operator", "software", "computer")}


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


class Page:
    """A deposit's page, used as its script uses it."""

    def __init__(self, world, files, campaign=None):
        self.world, self.client = world, world.client("editor")
        start = f"/campaigns/{campaign}/deposit/" if campaign else "/deposit/"
        self.url = self.client.post(start)["Location"]
        self.drop(files)

    def drop(self, files):
        delivery = Delivery.objects.get(pk=self.url.split("/")[2])
        for name, content in files.items():
            file = SimpleUploadedFile(
                "a", content if isinstance(content, bytes) else content.encode()
            )
            file._name = name  # With its folder, which a form would drop.
            uploads.receive_whole(self.world.actor("editor"), delivery, [file])
        self.post(action="read")

    def post(self, fields=None, **more):
        self.posted = self.client.post(self.url, (fields or {}) | more)
        self.world.run_jobs()
        response = self.client.get(self.url)
        self.text, self.sheet = response.text, response.context.get("sheet")
        self.rows = {row.run.id: row for row in self.sheet.rows} if self.sheet else {}

    def cell(self, run, heading):
        return f"cell:{self.rows[run].run.key}:{heading}"


def facts(world, campaign, run):
    return world.archive.run(campaign, run).manifest.facts


def test_bare_files_become_a_private_campaign(world):
    page = Page(world, {"Day 1/a.csv": DATA, "Day 1/b.csv": DATA, "Day 1/rig.png": "picture"})
    assert page.rows["a"].missing == [
        "start",
        "facility",
        "process",
        "operator",
        "software",
        "computer",
    ]
    page.post(FOR_ALL | {"all:start": "2025-03-14 09:30", "all:speed [m/s]": "1"})
    assert page.rows["a"].missing == ["timezone"]
    typed = {
        "set:timezone": "Europe/Oslo",
        page.cell("b", "speed [m/s]"): "2",
        "attach:rig.png": "on",
    }
    page.post(typed, action="store")
    assert "The deposit is stored" in page.text
    description = world.archive.campaign("Day_1").description
    assert (description.visibility, description.factors) == ("private", ("speed",))
    assert description.files() == ("rig.png",)
    assert [facts(world, "Day_1", run).conditions["speed"].value for run in "ab"] == [1, 2]
    assert facts(world, "Day_1", "a").start == "2025-03-14T09:30:00+01:00"


def test_what_is_typed_for_all_overrides_neither_file_nor_log(world):
    stamped = "time,drag [N]\n2020-01-02 10:00:00,1\n2020-01-02 10:00:01,2\n"
    log = "file,operator\na.csv,Logged\nb.csv,\n"
    page = Page(world, {"a.csv": stamped, "b.csv": DATA, "runs.csv": log}, PRIVATE)
    page.post({"all:start": "2025", "all:operator": "Typed"}, action="store")
    a, b = (facts(world, PRIVATE, run) for run in "ab")
    assert (a.start[:4], a.operator, b.start, b.operator) == ("2020", "Logged", "2025", "Typed")


@pytest.mark.parametrize(
    ("text", "field", "answer", "first"),
    [
        ("date,x [m]\n10/06/2010 10:00,1\n10/06/2010 10:01,2\n", "set:day_first", "true", 1),
        ("t [s];x [m]\n0;1,234\n1;2,345\n", "set:decimal", "comma", 1.234),
        ("t [s],x [g]\n0,1\n1,2\n", "unit:x", "gram", 1),
        ("x [m]\n1\n2\n", "all:rate", "50", 1),
    ],
)
def test_an_ambiguous_file_is_offered_the_setting_that_settles_it(
    world, text, field, answer, first
):
    page = Page(world, {"a.csv": text}, PRIVATE)
    page.post({"all:start": "2025"})
    assert not page.rows["a"].is_ready
    assert f'name="{field}"' in page.text
    assert "Pass --" not in page.text
    page.post({field: answer}, action="read")
    page.post(action="store")
    assert world.archive.run(PRIVATE, "a").recording.channels[0].values[0:1][0] == first


def test_nothing_is_stored_on_a_reading_that_is_out_of_date(world):
    page = Page(world, {"a.csv": DATA}, PRIVATE)
    page.post({"all:start": "2025", "set:time_column": "drag"}, action="store")
    assert page.posted.status_code == 422
    assert "a" not in world.archive.run_ids(PRIVATE)


def test_a_fault_in_the_log_is_corrected_in_the_table_while_the_rest_is_stored(world):
    log = "file,start,speed [m/s],notes\na.csv,2025,1,\nb.csv,2025,fast,wrong\n"
    page = Page(world, {"a.csv": DATA, "b.csv": DATA, "runs.csv": log}, PRIVATE)
    page.post(action="store")
    assert list(page.rows) == ["b"]
    page.post({page.cell("b", "speed [m/s]"): "quick"})
    assert "is not a number" in page.rows["b"].faults["speed [m/s]"]
    assert 'value="quick"' in page.text
    page.post({page.cell("b", "speed [m/s]"): "2,5", page.cell("b", "notes"): ""}, action="store")
    stored = facts(world, PRIVATE, "b")
    assert (stored.conditions["speed"].value, stored.notes) == (2.5, None)
    assert "2 runs stored" in page.text


def test_tuesdays_file_does_not_replace_mondays_unless_it_is_meant_to(world):
    page = Page(world, {"r2.csv": DATA}, PRIVATE)
    page.post(action="store")
    assert "tick Replace and give a reason" in page.text
    page.post(replace="on", action="store")
    assert world.archive.run(PRIVATE, "r2").version == 1
    page.post(reason="Exported again", action="store")
    run = world.archive.run(PRIVATE, "r2")
    assert (run.version, run.change.why) == (2, "Exported again")
    assert run.manifest.facts.conditions["speed"].value == 1


def test_a_renamed_run_takes_nothing_from_the_run_that_had_its_id(world):
    page = Page(world, {"r2.csv": DATA}, PRIVATE)
    page.post({page.cell("r2", "run"): "r2b"})
    assert page.rows["r2"].missing == ["start"]
    assert not page.rows["r2"].facts.conditions


def test_two_folders_with_one_file_name_lose_neither(world):
    page = Page(world, {"mon/a.csv": DATA, "tue.zip": zipped({"a.csv": DATA})}, PRIVATE)
    assert ["run" in row.faults for row in page.sheet.rows] == [True, True]


def test_a_zip_is_opened_and_a_later_log_applies_inside_it(world):
    page = Page(world, {"d.zip": zipped({"day/a.csv": DATA, "__MACOSX/day/._a.csv": "x"})}, PRIVATE)
    page.post({page.cell("a", "notes"): "Kept"})
    page.drop({"runs.csv": "file,start\na.csv,2024\n"})
    assert (page.rows["a"].facts.start, page.rows["a"].facts.notes) == ("2024", "Kept")


def test_a_log_beside_a_folder_names_files_in_it(world):
    page = Page(world, {"data/a.csv": DATA, "runs.csv": "file,start\ndata\\a.csv,2024\n"}, PRIVATE)
    assert page.rows["a"].is_ready


def test_a_zip_that_the_log_names_is_one_run(world):
    packed = zipped({"a.csv": DATA, "b.csv": "t [s],lift [N]\n0,1\n1,2\n"})
    page = Page(world, {"both.zip": packed, "runs.csv": "file,start\nboth.zip,2024\n"}, PRIVATE)
    assert page.rows["both"].run.channels == ("drag", "wave", "lift")


def test_a_zip_cannot_write_outside(world):
    page = Page(world, {"d.zip": zipped({"../../../../escaped.csv": DATA})}, PRIVATE)
    assert "is not a name inside the deposit" in page.text
    assert not list(world.home.path.parent.rglob("escaped.csv"))


def test_a_description_is_corrected_in_place(world):
    page = Page(world, {"campaign.yaml": "id: new\ntitel: T\n", "a.csv": DATA})
    assert "line 2 (titel)" in page.text
    page.post(FOR_ALL | {"all:start": "2025"}, yaml="id: new\ntitle: T\n", action="read")
    page.post(action="store")
    assert world.archive.campaign("new").description.title == "T"


def test_a_folders_name_never_chooses_an_existing_campaign(world):
    assert Page(world, {f"{PRIVATE}/a.csv": DATA}).sheet.target.id == ""


def test_neither_a_description_nor_a_field_moves_a_deposit_to_another_campaign(world):
    files = {"campaign.yaml": "id: tow-public\ntitle: Other\n", "a.csv": DATA}
    page = Page(world, files, PRIVATE)
    assert f"is applied to {PRIVATE} and no other" in page.text
    page.post(FOR_ALL | {"all:start": "2025"}, id="tow-public", action="store")
    assert "a" in world.archive.run_ids(PRIVATE)
    assert world.archive.campaign("tow-public").description.title == TITLES["tow-public"]


def test_users_text_stays_text(world):
    page = Page(world, {"<img src=x>.csv": "t [s],<b>x</b> [?]\n0,1\n1,2\n"}, PRIVATE)
    page.post({"all:operator": '"><script>'}, column="<i>speed", action="column")
    assert not [tag for tag in ("<img src=x", "<b>x", "><script>", "<i>") if tag in page.text]
    assert "&lt;i&gt;speed" in page.text


@pytest.mark.parametrize("heading", ["", "file", "Speed [kn]", "Start", "depth [fathomless]"])
def test_a_column_that_would_mislead_is_not_added(world, heading):
    page = Page(world, {"a.csv": DATA, "runs.csv": "file,speed [m/s]\na.csv,1\n"}, PRIVATE)
    page.post(column=heading, action="column")
    assert page.posted.status_code == 422
    assert not page.sheet.fields("column")


def test_conditions_in_units_that_do_not_agree_leave_the_page_usable(world):
    page = Page(world, {"a.csv": DATA, "runs.csv": "file,speed [m/s]\na.csv,1\n"}, PRIVATE)
    page.post({"all:speed [N]": "2"})
    assert page.rows["a"].facts.conditions["speed"].value == 1


def test_a_folder_of_vector_maps_is_one_run_whose_pixels_need_a_scale(world):
    frames = {f"port/f{n}.vec": insight(n, units=("pixel", "pixel")) for n in range(3)}
    page = Page(world, frames, PRIVATE)
    (run,) = page.rows
    page.post({"all:start": "2025"})
    assert page.rows[run].missing == ["pixel_size", "pulse_interval"]
    typed = {"all:start": "2025", "set:pixel_size": "1e-4", "set:pulse_interval": "1e-3"}
    page.post(typed, action="read")
    page.post(typed, action="store")
    field = world.archive.run(PRIVATE, run).recording.field
    assert list(field.valid(range(3))[0, :, 0, 0]) == pytest.approx([0.05, 0.15, 0.25])


def test_a_cell_that_was_corrected_outlives_the_old_log(world):
    files = {"a.csv": DATA, "runs.csv": "file,start,speed [m/s],notes\na.csv,2025,1,wrong\n"}
    page = Page(world, files, PRIVATE)
    page.post({page.cell("a", "speed [m/s]"): "1.1", page.cell("a", "notes"): ""}, action="store")
    again = Page(world, files, PRIVATE)
    assert 'value="1.1"' in again.text
    again.post(action="store")
    assert world.archive.run(PRIVATE, "a").version == 1
    Page(world, files | {"runs.csv": files["runs.csv"].replace(",1,", ",3,")}, PRIVATE).post(
        action="store"
    )
    stored = facts(world, PRIVATE, "a")
    assert (stored.conditions["speed"].value, stored.notes) == (3, None)


def test_a_new_campaign_does_not_inherit_the_readers_of_one_that_was_lost(world):
    world.users["outsider"].grants.create(campaign="lost", role="reader")
    page = Page(world, {"campaign.yaml": "id: lost\ntitle: T\n", "a.csv": DATA})
    assert "This id is taken" in page.sheet.faults["id"]


READY = FOR_ALL | {"id": "tows", "all:start": "2025"}


def test_a_clipped_run_is_named_before_and_after_it_is_stored(world):
    wave = (f"{n / 10},{min(math.sin(n / 3) * (1 + n / 999), 0.5):.5f}\n" for n in range(300))
    page = Page(world, {"a.csv": DATA, "b.csv": "time [s],drag [N]\n" + "".join(wave)})
    assert re.search(r'"doubt">channel drag: \d+ clipped samples', page.text)
    page.post(READY, action="store")
    assert "Faults were found in the samples of b. " in page.text


def test_a_unit_typed_for_one_file_is_seen_to_overrule_another(world):
    page = Page(world, {"a.csv": DATA, "b.csv": DATA.replace(" [N]", "")})
    page.post(READY | {"unit:drag": "newton"})
    assert page.sheet.can_store
    page.post({"unit:drag": "kN"})
    assert not page.sheet.can_store
    page.post(action="read")
    assert [each.code for each in page.rows["a"].warnings] == ["units-stated"]
    assert page.sheet.can_store


def test_the_unit_of_time_is_typed_where_it_is_asked_for(world):
    page = Page(world, {"a.csv": DATA.replace(" [s]", "")})
    assert 'name="unit:time"' in page.text
    page.post(READY | {"unit:time": "ms"})
    assert page.sheet.is_stale
    page.post(action="read")
    assert page.rows["a"].run.axes[0].rate == 1000


def test_a_typed_rate_times_a_coarse_clock(world):
    rows = "".join(f"2025-03-14T09:30:00Z,{n}.5\n" for n in range(20))
    page = Page(world, {"a.csv": f"time,drag [N]\n{rows}"})
    page.post(READY | {"all:rate": "40", "all:window_start [s]": "0.1"})
    assert (page.rows["a"].findings, 'name="all:rate"' in page.text) == ([], True)
    page.post(action="store")
    assert world.archive.run("tows", "a").manifest.axes[0].timing.end == 19 / 40


def test_tuesdays_file_under_mondays_id_is_held_back_before_storing(world):
    Page(world, {"a.csv": DATA, "b.csv": DATA}).post(READY, action="store")
    page = Page(world, {"a.csv": DATA, "b.csv": DATA.replace("4", "5")}, "tows")
    assert [row.id for row in page.sheet.ready] == ["a"]
    page.post({"replace": "on", "reason": "Wrong file"})
    assert [row.id for row in page.sheet.ready if row.warnings] == ["b"]


def test_new_runs_get_an_empty_column_for_each_factor_of_their_campaign(world):
    page = Page(world, {"a.csv": DATA}, PRIVATE)
    speed = page.cell("a", "speed [m/s]")
    assert f'name="{speed}"' in page.text
    assert page.rows["a"].facts.conditions == {}
    page.post({speed: "1500 mm/s", "all:start": "2025-03-15 09:30"}, action="store")
    stored = facts(world, PRIVATE, "a").conditions["speed"]
    assert convert(stored.value, stored.units, "m/s") == pytest.approx(1.5)
