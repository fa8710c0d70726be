import csv
import io
from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from formats.campaign import Campaign
from formats.templates import TEMPLATES, template
from formats.validation import validate
from formats.yaml_file import YamlFile
from portal.deposit.editing import editors
from portal.deposit.editing.editors import SECTIONS
from portal.deposit.editing.shapes import shape_of
from portal.deposit.editing.texts import content_of, texts_of
from portal.models import AuditEntry, Grant
from tests.portal.support.synthetic import PRIVATE, PUBLIC, TITLES


class Fields(HTMLParser):
    """What a browser would send of the editor's form."""

    def __init__(self, html):
        super().__init__()
        self.values, self._open = {}, None
        self.feed(html.partition('<form class="editor')[2].partition("</form>")[0])

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag in ("input", "select", "textarea"):
            self.values[given["name"]] = given.get("value", "")
            self._name, self._open = given["name"], tag
        elif tag == "option" and "selected" in given:
            self.values[self._name] = given["value"]

    def handle_data(self, data):
        if self._open == "textarea":
            self.values[self._name] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        self._open = None


class Form:
    def __init__(self, world, path, role="editor"):
        self.world, self.client, self.url = (
            world,
            world.client(role),
            f"/campaigns/{PRIVATE}/{path}/",
        )
        self.load()

    def load(self):
        response = self.client.get(self.url)
        self.text, self.fields = response.text, Fields(response.text).values
        self.errors = {n.name: n.errors for n in response.context["form"].walk() if n.errors}

    def post(self, changes=None, action="save"):
        self.client.post(self.url, self.fields | (changes or {}) | {"action": action})
        self.jobs = self.world.run_jobs()
        self.load()


def description(world):
    return world.archive.campaign(PRIVATE).description


def test_the_sections_cover_every_key_but_id_and_visibility():
    covered = {key for keys in SECTIONS.values() for key in keys}
    assert Campaign.model_fields.keys() - covered == {"id", "visibility", "embargo_until"}


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_description_passes_through_its_form_unchanged(name):
    campaign = YamlFile.parse(template(name), name).as_model(Campaign)
    shape = shape_of(Campaign)
    assert validate(Campaign, content_of(shape, texts_of(shape, campaign.stated()))) == campaign


def test_saving_a_form_as_it_is_makes_no_version(world):
    before = world.archive.changes()
    for path in (*(f"edit/{name}" for name in (*SECTIONS, "yaml")), "runs/r1/edit"):
        form = Form(world, path)
        form.post()
        assert "Saved." in form.text, path
    assert world.archive.changes() == before


def test_an_error_stands_at_its_field_and_the_text_outlasts_a_reload(world):
    form = Form(world, "edit/results")
    form.post({"results.0.equation": "R / W**2", "results.0.inputs.0.uncertainty.0.limit95": "x"})
    assert list(form.errors) == ["results.0.inputs.0.uncertainty.0.limit95"]
    form.post({"results.0.inputs.0.uncertainty.0.limit95": "1%"})
    assert list(form.errors) == ["results.0.equation"]
    assert Form(world, "edit/results").fields["results.0.equation"] == "R / W**2"
    assert Form(world, "edit/results", "owner").fields["results.0.equation"] == "R / V**2"
    form.post({"results.0.equation": "R / V", "reason": "Linear"})
    assert description(world).results["drag_ratio"].equation == "R / V"
    assert world.archive.campaign(PRIVATE).change.why == "Linear"
    assert AuditEntry.objects.get(action="edited").detail == "v2: Changed results"


def test_an_equation_brings_its_inputs(world):
    form = Form(world, "edit/results")
    form.post(action="add:results")
    equation = {"results.1.@": "P", "results.1.equation": "1e-3 * pi * abs(drag) * speed"}
    form.post(equation, "add:results.1.inputs")
    form.post()
    inputs = description(world).results["P"].inputs
    assert {name: each.origin for name, each in inputs.items()} == {
        "drag": "mean of drag",
        "speed": "condition speed",
    }


def test_only_an_edit_of_the_same_section_conflicts(world):
    mine, elsewhere = Form(world, "edit/description"), Form(world, "edit/report")
    Form(world, "edit/description", "owner").post({"client": "Yard"})
    elsewhere.post({"report.brief": "Why"})
    mine.post({"title": "Mine"})
    assert "changed while you were editing" in mine.text
    assert mine.fields["title"] == "Mine"
    now = description(world)
    assert (now.title, now.client, now.report.brief) == (TITLES[PRIVATE], "Yard", "Why")


@pytest.mark.parametrize(("role", "then"), [("editor", "private"), ("owner", "public")])
def test_only_an_owner_changes_visibility(world, role, then):
    form = Form(world, "edit/yaml", role)
    form.post({"yaml": form.fields["yaml"] + "visibility: public\n"})
    assert description(world).visibility == then


def test_yaml_cannot_name_another_campaign(world):
    form = Form(world, "edit/yaml")
    form.post({"yaml": form.fields["yaml"].replace(PRIVATE, PUBLIC)})
    assert "line 1 (id): An id cannot change" in form.text
    assert world.archive.campaign(PUBLIC).version == 1


def test_a_calibration_is_fitted_in_a_job_and_its_file_outlasts_an_error(world):
    points = b"reading [N],force [N]\n0,0\n1,2\n2,4\n3,6\n"
    form = Form(world, "edit/calibrations")
    form.post(action="add:calibrations")
    given = {"@": "cell", "x": "volts", "y": "force", "sensor": "S", "date": "2025-03-01"}
    file = {"file:calibrations.0.file": SimpleUploadedFile("cell.csv", points)}
    form.post({f"calibrations.0.{key}": text for key, text in given.items()} | file)
    assert [job.state for job in form.jobs] == ["failed"]
    assert "volts" in form.errors["calibrations.0.file"][0]
    form.post({"calibrations.0.x": "reading"})
    assert "Saved." in form.text
    Form(world, "edit/channels").post({"channels.0.@": "drag", "channels.0.calibration": "cell"})
    raw, converted, _ = world.archive.run(PRIVATE, "r2").recording.channels
    assert converted.values[:] == pytest.approx(2 * raw.values[:])


def test_attachments_are_added_and_removed(world):
    form = Form(world, "edit/attachments")
    file = SimpleUploadedFile("rig.png", b"picture")
    form.post({"attachments.1.@": "", "file:attachments.1.file": file}, "remove:attachments.0")
    form.post()
    stored = world.archive.campaign(PRIVATE).attachments
    assert {name: each.read_bytes() for name, each in stored.items()} == {"rig.png": b"picture"}


@pytest.mark.parametrize(("quick", "jobs"), [(1 << 30, 0), (0, 1)])
def test_a_runs_metadata_is_checked_and_versioned(world, monkeypatch, quick, jobs):
    monkeypatch.setattr(editors, "_QUICK_BYTES", quick)
    form = Form(world, "runs/r1/edit")
    form.post({"conditions.0.units": "furlongs?"})
    assert list(form.errors) == ["conditions.0"]
    form.post({"conditions.0.units": "km/h", "window_start": "500"})
    assert list(form.errors) == ["window_start"]
    form.post({"window_start": "5", "notes": ""})
    facts = world.archive.run(PRIVATE, "r1", 3).manifest.facts
    assert (facts.window_start, facts.notes, len(form.jobs)) == (5, None, jobs)
    assert facts.conditions["speed"].model_dump() == {"value": 1.0, "units": "km h-1"}


def test_a_run_is_withdrawn_only_with_a_reason(world):
    url, client = f"/campaigns/{PRIVATE}/runs/r3/edit/", world.client("editor")
    assert client.post(url, {"action": "withdraw", "reason": " "}).status_code == 422
    client.post(url, {"action": "withdraw", "reason": "Wrong model"})
    assert world.archive.run(PRIVATE, "r3").manifest.withdrawn == "Wrong model"
    assert AuditEntry.objects.filter(action="withdrawn").count() == 1


def test_the_preview_prints_markup_as_text(world):
    url = f"/campaigns/{PRIVATE}/edit/report/preview/"
    html = world.client("editor").post(url, {"text": "**Firm** <script>x</script>"}).text
    assert "<strong>Firm</strong> &lt;script&gt;" in html


def create(world, role, **fields):
    return world.client(role).post("/deposit/new-campaign/", {"id": "new", "title": "New"} | fields)


@pytest.mark.parametrize("source", ["template:turbine", "template:resistance", f"copy:{PUBLIC}"])
def test_a_new_campaign_takes_the_method_and_is_private(world, source):
    create(world, "outsider", source=source)
    new = world.archive.campaign("new").description
    assert new.results
    assert (new.visibility, new.creators, new.attachments) == ("private", (), ())
    assert Grant.objects.get(campaign="new").user.username == "outsider"


def test_a_hidden_campaign_cannot_be_copied_and_an_id_is_not_reused(world):
    assert create(world, "outsider", source=f"copy:{PRIVATE}").status_code == 422
    assert "This id is taken" in create(world, "owner", id=PRIVATE).text
    assert world.archive.campaign_ids() == sorted(TITLES)


def test_the_plan_page_gives_a_run_log(world):
    plan = {"factors.0.@": "speed", "factors.0.levels": "1, 1.5", "factors.0.units": "m/s"}
    client = world.client("outsider")
    assert "2 conditions, 6 runs" in client.get("/plan/", plan).text
    log = client.get("/plan/runs.csv", plan).content.decode("utf-8-sig")
    speeds = [row["speed [m/s]"] for row in csv.DictReader(io.StringIO(log))]
    assert sorted(speeds) == ["1"] * 3 + ["1.5"] * 3
    form = client.get("/plan/", plan | {"repeats": "0"}).context["form"]
    assert [node.name for node in form.walk() if node.errors] == ["repeats"]
