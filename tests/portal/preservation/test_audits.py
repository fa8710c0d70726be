import itertools
from unittest import mock

import pytest
from django.db import OperationalError, connection, transaction

from archive.authorship import Authorship
from archive.fixity import verify
from archive.preservation.log import Log
from archive.releases.making import make_release
from archive.runs import revise_run
from portal import index
from portal.jobs import execution, states
from portal.models import Job
from portal.preservation import audits
from tests.deposits import flip_a_bit
from tests.portal.support import synthetic
from tests.portal.support.synthetic import PRIVATE, PUBLIC

MAIL = {"url": "http://tank.example.org", "mail_url": "smtp://localhost"}
OBJECTS = 12


def status(world):
    return world.script("admin").get("/api/v1/preservation").json()


def test_the_days_audit_is_shared_out_and_done_once(world, mailoutbox):
    world.configure(**MAIL)
    assert status(world)["unchecked"] == OBJECTS
    audits.keep_schedule()
    audits.keep_schedule()
    assert sorted(job.arguments["share"] for job in world.run_jobs()) == [0, 1]
    audits.keep_schedule()
    assert world.run_jobs() == []
    now = status(world)
    assert [(each["action"], each["objects"]) for each in now["events"]] == [("audit", OBJECTS)]
    assert (now["unchecked"], now["faults"], now["unfinished"], mailoutbox) == (0, [], None, [])


def test_with_no_schedule_nothing_begins(world):
    world.configure(audit_days=0)
    audits.keep_schedule()
    assert world.run_jobs() == []


def test_an_audit_goes_on_in_turns_and_after_its_jobs_are_lost(world, monkeypatch):
    monkeypatch.setattr(audits, "TURN_SECONDS", 1e-9)
    world.client("admin").post("/preservation/audits/")
    execution.perform(states.claim(Job.objects.first().pk))
    assert status(world)["unfinished"]["objects"] == 1
    Job.objects.all().delete()
    audits.keep_schedule()
    assert len(world.run_jobs()) == OBJECTS - 1
    [audit] = Log(world.home).events()
    assert (audit.who, audit.objects) == ("admin", OBJECTS)


def test_a_fault_is_shown_and_mailed_once_even_if_mail_is_down_at_first(world, mailoutbox):
    world.configure(**MAIL)
    flip_a_bit(world.archive.run(PRIVATE, "r2").sources["r2.csv"].path)
    with mock.patch("portal.accounts.mail.send_mail", side_effect=OSError("It is down")):
        audits.keep_schedule()
        world.run_jobs()
    audits.keep_schedule()
    audits.keep_schedule()
    [mail] = mailoutbox
    assert mail.to == ["admin@example.org"]
    for text in (mail.body, world.client("admin").get("/preservation/").text):
        assert f"r2.csv, of {PRIVATE}/r2" in text


def test_an_audit_that_cannot_be_logged_stops_and_says_so(world, mailoutbox):
    world.configure(**MAIL)
    audits.keep_schedule()
    (world.home.audits / "checked.txt").mkdir()
    assert {job.state for job in world.run_jobs()} == {"failed"}
    audits.keep_schedule()
    assert [mail.subject for mail in mailoutbox] == ["Tankbook: the audit cannot go on"]


@pytest.mark.parametrize(
    ("name", "paths"),
    [
        (
            "run.nc",
            [
                *("{api}/runs/r2" + end for end in ("/data.nc", "@v1/data.csv", "/data.mat")),
                "{api}/runs/r2/trace?channel=drag",
                "{api}/runs/r2/analyses/summary?channel=drag",
                "{api}/runs/r1/analyses/summary?channel=drag&with=r2",
                "{api}/analyses/results",
                "{api}/releases/1/analyses/results",
                "{api}/results.csv",
                "/dap/{campaign}/r2.dods?drag[0:9]",
            ],
        ),
        ("source/r2.csv", ["{api}/runs/r2/original", "{api}/runs/r2/original/r2.csv"]),
    ],
)
def test_no_route_serves_a_damaged_file_until_it_is_repaired(world, cli, tmp_path, name, paths):
    """The first bytes are asked for, and those are sound. The answers are in the cache."""
    make_release(world.archive, PUBLIC, Authorship("tests"))
    cli("replicate", tmp_path / "copy")
    client = world.script("reader")

    def answers():
        names = {"api": f"/api/v1/campaigns/{PUBLIC}", "campaign": PUBLIC}
        for path in paths:
            response = client.get(path.format(**names), headers={"Range": "bytes=0-9"})
            yield path, response.status_code < 300, b"verify --repair" in response.getvalue()

    served, refused = ([(path, ok, not ok) for path in paths] for ok in (True, False))
    assert list(answers()) == served
    with world.archive.run(PUBLIC, "r2").files[name].path.open("ab") as file:
        file.write(b"\0")
    verify(world.archive)
    assert list(answers()) == refused
    assert client.get(f"/campaigns/{PUBLIC}/").status_code == 200
    cli("verify", "--repair")
    assert list(answers()) == served


def test_a_campaign_with_a_damaged_attachment_can_still_be_made_private(world):
    flip_a_bit(world.archive.campaign(PUBLIC).attachments["notes.txt"].path)
    verify(world.archive)
    path, owner = f"/api/v1/campaigns/{PUBLIC}", world.script("owner")
    assert owner.get(f"{path}/attachments/notes.txt").status_code == 500
    owner.put(f"{path}/visibility", {"visibility": "private"}, "application/json")
    assert world.client().get(path).status_code == 404


def test_the_database_may_stop_at_any_statement_of_indexing(world, tmp_path):
    index.catch_up()
    synthetic.store(world.archive, tmp_path / "new", "new")
    revise_run(world.archive, world.archive.run(PUBLIC, "r2"), {"notes": "Late"}, Authorship("t"))
    for step in itertools.count():
        statements = itertools.count()

        def stopping(execute, sql, *rest, step=step, statements=statements):
            if "SAVEPOINT" not in sql and next(statements) >= step:
                raise OperationalError("The server closed the connection.")
            return execute(sql, *rest)

        with transaction.atomic():
            try:
                with connection.execute_wrapper(stopping):
                    index.catch_up()
            except OperationalError:
                connection.needs_rollback = False  # What was written before it stays.
            else:
                break
            assert index.campaigns().get(id="new").run_count == 3
            assert index.runs(PUBLIC).get(name="r2").facts.notes == "Late"
            transaction.set_rollback(True)
    assert step > 20
