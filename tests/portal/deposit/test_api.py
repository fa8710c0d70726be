import hashlib
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from archive.authorship import Authorship
from archive.campaigns import save_campaign
from formats.campaign import Campaign
from portal.deposit.deliveries import discard_abandoned
from portal.deposit.models import Claim, Delivery
from portal.jobs import queue
from portal.models import AuditEntry, Grant
from tests.portal.support.synthetic import PRIVATE, PUBLIC, TITLES

DATA = b"time [s],drag [N],wave [m]\n0,1,0\n1,2,1\n2,4,0\n"
LOG = b"file,start,speed [m/s]\nr9.csv,2025-03-15,3\n"
DEFAULTS = """
facility: Tank
run_defaults: {process: Tow, operator: AB, software: unknown, computer: unknown}
"""


class Sender:
    def __init__(self, world, campaign, role="editor", key=""):
        self.world, self.client = world, world.script(role)
        self.opened = self.post("/api/v1/deposits", {"campaign": campaign, "key": key})
        self.url = f"/api/v1/deposits/{self.opened.json().get('id')}"

    def post(self, url, content):
        return self.client.post(url, content, content_type="application/json")

    def announce(self, name, data=DATA, **more):
        file = {"name": name, "size": len(data), "sha512": hashlib.sha512(data).hexdigest()}
        return self.post(f"{self.url}/files", {"files": [file | more]})

    def put(self, number, data, offset=0):
        url = f"{self.url}/files/{number}?offset={offset}"
        return self.client.put(url, data, content_type="application/octet-stream")

    def send(self, files):
        for name, data in files.items():
            self.put(self.announce(name, data).json()[0]["id"], data)
        return self

    def ingest(self, **order):
        assert self.post(f"{self.url}/ingest", order).status_code == 202
        self.world.run_jobs()
        return self.client.get(self.url).json()


def code(response):
    return response.json()["findings"][0]["code"]


def folder(description):
    return {"campaign.yaml": (description + DEFAULTS).encode(), "runs.csv": LOG, "r9.csv": DATA}


def test_one_request_stores_a_run(world):
    form = {
        "file": SimpleUploadedFile(
            "r9.csv", b"date,drag\n10/06/2010 10:00,1\n10/06/2010 10:01,2\n"
        ),
        "speed [m/s]": "3",
        "units.drag": "kN",
        "day_first": "true",
    }
    answer = world.script("editor").post(f"/api/v1/campaigns/{PRIVATE}/runs", form)
    world.run_jobs()
    assert world.script("editor").get(answer["Location"]).json()["state"] == "closed"
    run = world.archive.run(PRIVATE, "r9")
    assert run.manifest.facts.start == "2010-06-10T10:00:00+00:00"
    assert run.manifest.facts.conditions["speed"].value == 3
    assert (run.recording.channels[0].units, run.change.who) == ("kN", "editor")
    assert AuditEntry.objects.get(action="deposited").campaign == PRIVATE
    assert not list((world.home.path / "deposits").iterdir())


def test_an_upload_carries_on_and_takes_a_piece_twice(world):
    first = Sender(world, PRIVATE, key="k")
    number = first.announce("r9.csv").json()[0]["id"]
    first.put(number, DATA[:10])
    again = Sender(world, PRIVATE, key="k")
    assert again.announce("r9.csv").json()[0]["received"] == 10
    assert again.put(number, DATA[11:], 11).status_code == 409
    assert code(again.put(number, DATA[10:] + b"!", 10)) == "too-long"
    assert again.put(number, DATA[5:], 5).json()["received"] == len(DATA)
    again.ingest(files=["r9.csv"], set={"start": "2025"})
    assert world.archive.run(PRIVATE, "r9").sources["r9.csv"].read_bytes() == DATA


def test_a_changed_file_starts_again(world):
    sender = Sender(world, PRIVATE).send({"r9.csv": DATA})
    assert sender.announce("r9.csv", DATA.replace(b"4", b"5")).json()[0]["received"] == 0


@pytest.mark.parametrize(
    ("sent", "fault"), [(DATA[:-4], "incomplete"), (DATA.replace(b"4", b"5"), "checksum")]
)
def test_a_file_that_is_cut_or_changed_is_not_stored(world, sent, fault):
    sender = Sender(world, PRIVATE)
    sender.put(sender.announce("r9.csv").json()[0]["id"], sent)
    ended = sender.ingest(files=["r9.csv"], set={"start": "2025"})
    assert ended["job"]["findings"][0]["code"] == fault
    assert "r9" not in world.archive.run_ids(PRIVATE)
    assert not sender.send({"r9.csv": DATA}).ingest(files=["r9.csv"], set={"start": "2025"})["job"][
        "findings"
    ]


def test_what_the_campaign_holds_is_not_sent_again_and_cannot_be_written_to(world):
    stored = world.archive.run(PRIVATE, "r1").sources["r1.csv"]
    data = stored.read_bytes()
    sender = Sender(world, PRIVATE)
    (file,) = sender.announce("r1.csv", data).json()
    assert file["received"] == len(data)
    sender.put(file["id"], b"spoilt")
    assert sender.ingest(files=["r1.csv"])["report"]["runs"][0]["status"] == "unchanged"
    assert stored.read_bytes() == data
    assert Sender(world, "other", "outsider").announce("r1.csv", data).json()[0]["received"] == 0


@pytest.mark.parametrize("name", ["../a.csv", "/a.csv", "a/../../b", "C:\\a.csv", "a\0"])
def test_a_name_stays_inside_the_deposit(world, name):
    sender = Sender(world, PRIVATE)
    assert sender.announce(name).status_code == 422
    assert sender.post(f"{sender.url}/ingest", {"files": [name]}).status_code == 422


def test_a_job_that_ends_during_a_request_is_not_shown_without_its_report(world, monkeypatch):
    sender, current = Sender(world, PRIVATE), queue.current
    sender.post(f"{sender.url}/ingest", {})

    def ending_meanwhile(job):
        monkeypatch.setattr(queue, "current", current)
        world.run_jobs()
        return current(job)

    monkeypatch.setattr(queue, "current", ending_meanwhile)
    shown = sender.client.get(sender.url).json()
    assert (shown["job"]["state"], shown["state"]) == ("done", "closed")
    assert shown["report"]


def test_a_run_log_cannot_name_a_file_outside(world, tmp_path):
    (tmp_path / "secret.csv").write_bytes(DATA)
    log = f"file,run,start\n{tmp_path}/secret.csv,a,2025\n../../../../secret.csv,b,2025\n"
    report = Sender(world, PRIVATE).send({"runs.csv": log.encode()}).ingest()["report"]
    assert [run["findings"][0]["code"] for run in report["runs"]] == ["no-file", "no-file"]


def test_a_file_too_large_is_refused_before_it_is_sent(world):
    assert code(Sender(world, PRIVATE).announce("a", size=1 << 50)) == "limit"


def test_the_creator_owns_a_new_campaign(world):
    ended = Sender(world, "new", "outsider").send(folder("id: new\ntitle: New")).ingest()
    assert ended["report"]["campaign"] == {
        "id": "new",
        "status": "new",
        "version": 1,
        "findings": [],
    }
    assert str(Grant.objects.get(campaign="new")) == "outsider is owner of new"
    assert not Claim.objects.exists()


def test_a_description_cannot_write_to_another_campaign(world):
    Sender(world, "mine", "editor").send(folder(f"id: {PRIVATE}\ntitle: Mine")).ingest()
    assert world.archive.campaign(PRIVATE).description.title == TITLES[PRIVATE]
    assert world.archive.run_ids("mine") == ["r9"]
    assert "r9" not in world.archive.run_ids(PRIVATE)


@pytest.mark.parametrize(
    ("role", "campaign", "written", "then"),
    [
        ("editor", PRIVATE, "public", "private"),
        ("editor", PUBLIC, "private", "public"),
        ("owner", PRIVATE, "public", "private"),
        ("owner", PUBLIC, "private", "private"),
    ],
)
def test_a_deposit_never_opens_a_campaign_and_only_an_owner_closes_one(
    world, role, campaign, written, then
):
    files = folder(f"id: {campaign}\ntitle: T\nvisibility: {written}")
    report = Sender(world, campaign, role).send(files).ingest()["report"]
    assert report["runs"][0]["status"] == "new"
    assert world.archive.campaign(campaign).description.visibility == then


@pytest.mark.parametrize("campaign", [PRIVATE, PRIVATE.upper()])
def test_an_outsider_cannot_take_an_id(world, campaign):
    assert code(Sender(world, campaign, "outsider").opened) == "id-taken"


def test_a_reader_cannot_deposit(world):
    assert Sender(world, PRIVATE, "reader").opened.status_code == 403


def test_rights_are_those_of_the_moment_the_job_runs(world):
    sender = Sender(world, PRIVATE).send({"r9.csv": DATA})
    sender.post(f"{sender.url}/ingest", {"files": ["r9.csv"], "set": {"start": "2025"}})
    Grant.objects.filter(user=world.users["editor"]).update(role="reader")
    (job,) = world.run_jobs()
    assert job.findings[0]["code"] == "forbidden"


def test_of_two_who_want_one_id_the_second_is_refused(world):
    senders = [Sender(world, "new", role) for role in ("reader", "outsider")]
    first, second = (each.send(folder("id: new\ntitle: New")) for each in senders)
    for sender in senders:
        sender.post(f"{sender.url}/ingest", {})
    assert [job.state for job in world.run_jobs()] == ["done", "failed"]
    assert Grant.objects.get(campaign="new").user.username == "reader"
    assert second.client.get(second.url).json()["job"]["findings"][0]["code"] == "id-taken"
    assert first.client.get(first.url).json()["state"] == "closed"


def test_a_campaign_whose_job_died_after_creating_it_gets_its_owner(world):
    Claim.objects.create(campaign="new", user=world.users["outsider"])
    assert code(Sender(world, "new", "reader").opened) == "id-taken"
    save_campaign(
        world.archive, Campaign(id="new", title="N"), Authorship("outsider"), previous=None
    )
    assert Sender(world, "new", "outsider").opened.status_code == 201
    assert Grant.objects.get(campaign="new").role == "owner"


def test_files_cannot_change_under_a_job_and_asking_twice_makes_one(world):
    sender = Sender(world, PRIVATE).send({"r9.csv": DATA})
    for _ in range(2):
        assert sender.post(f"{sender.url}/ingest", {"files": ["r9.csv"]}).status_code == 202
    assert code(sender.announce("b.csv")) == code(sender.client.delete(sender.url)) == "busy"
    assert len(world.run_jobs()) == 1


def test_an_abandoned_deposit_is_cleared_away(world):
    Sender(world, PRIVATE).send({"r9.csv": DATA})
    Delivery.objects.update(changed=timezone.now() - timedelta(days=31))
    recent = Sender(world, PRIVATE).send({"r9.csv": DATA})
    discard_abandoned()
    left = [path.name for path in (world.home.path / "deposits").iterdir()]
    assert left == [recent.opened.json()["id"]]
