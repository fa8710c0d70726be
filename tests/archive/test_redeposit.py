import pytest
import xarray as xr

from archive.campaigns import save_campaign
from archive.ingest.deposit import from_files
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from archive.runs import revise_run, withdraw_run
from formats.facts import RunFacts
from formats.findings import RefusalError
from formats.hints import Hints
from tests.deposits import (
    BY,
    Authorship,
    edit,
    ocfl_faults,
    snapshot,
    statuses,
    table,
    take,
    write_deposit,
)

LOG = "file,window_start,speed [m/s],notes\nr1.csv,1,1.5,calm\nr2.csv,1,2.5,calm\n"


@pytest.fixture(autouse=True)
def first_deposit(archive, folder):
    take(archive, write_deposit(folder, log=LOG))


def describe(archive, **changes):
    previous = archive.campaign("tow")
    save_campaign(archive, previous.description.model_copy(update=changes), BY, previous=previous)


def test_repeating_a_deposit_changes_no_byte(archive, folder):
    before = snapshot(archive.home.archive)
    assert set(statuses(take(archive, folder)).values()) == {"unchanged"}
    assert snapshot(archive.home.archive) == before


def test_a_changed_window_copies_no_samples(archive, folder):
    edit(folder / "runs.csv", "r1.csv,1,", "r1.csv,2,")
    assert statuses(take(archive, folder)) == {
        "tow": "unchanged",
        "r1": "updated",
        "r2": "unchanged",
    }
    old, new = archive.run("tow", "r1", 1), archive.run("tow", "r1")
    assert (old.manifest.facts.window_start, new.manifest.facts.window_start) == (1, 2)
    assert old.files["run.nc"] == new.files["run.nc"]
    assert new.change.why == "Changed window_start"


def test_a_changed_condition_reaches_the_netcdf(archive, folder):
    edit(folder / "runs.csv", "1.5", "1.6")
    take(archive, folder)
    with xr.open_dataset(archive.run("tow", "r1").files["run.nc"].path) as stored:
        assert stored.condition_speed == 1.6
    assert len(list(archive.home.archive.rglob("r1.csv"))) == 1
    assert ocfl_faults(archive.home.archive) == []


def test_editing_the_description_rewrites_no_run(archive, folder):
    edit(folder / "campaign.yaml", "Synthetic tow", "Another title")
    assert statuses(take(archive, folder)) == {
        "tow": "updated",
        "r1": "unchanged",
        "r2": "unchanged",
    }


def test_other_bytes_need_replace_and_the_old_ones_stay(archive, folder):
    monday = (folder / "r1.csv").read_bytes()
    (folder / "r1.csv").write_text(table(99))
    assert "--replace --reason" in str(take(archive, folder).runs[0].findings[0])
    assert archive.run("tow", "r1").version == 1
    take(archive, folder, reason="Wrong gain")
    assert archive.run("tow", "r1").change.why == "Wrong gain"
    assert archive.run("tow", "r1").sources["r1.csv"].read_bytes() == table(99).encode()
    assert archive.run("tow", "r1", 1).sources["r1.csv"].read_bytes() == monday


def test_a_corrected_unit_makes_a_version_and_taking_it_back_another(archive, folder):
    def unit():
        return archive.run("tow", "r1").recording.find("Fx")[1].units

    take(archive, write_deposit(folder, "channels: {Fx: {units: kN}}\n", log=LOG))
    assert unit() == "kN"
    take(archive, write_deposit(folder, log=LOG))
    assert (unit(), archive.run("tow", "r1").version) == ("N", 3)


def test_what_a_command_said_of_a_file_need_not_be_said_again(archive, folder):
    take(archive, folder, hints=Hints(units={"Fx": "kN"}))
    assert set(statuses(take(archive, folder)).values()) == {"unchanged"}


def test_edits_survive_a_deposit_that_changes_something_else(archive, folder):
    revise_run(archive, archive.run("tow", "r1"), {"window_start": 3}, BY)
    describe(archive, summary="Written in the portal")
    edit(folder / "runs.csv", "1.5,calm", "1.5,choppy")
    edit(folder / "campaign.yaml", "Synthetic tow", "Another title")
    take(archive, folder)
    facts, description = (
        archive.run("tow", "r1").manifest.facts,
        archive.campaign("tow").description,
    )
    assert (facts.window_start, facts.notes) == (3, "choppy")
    assert (description.title, description.summary) == ("Another title", "Written in the portal")


def test_a_conflict_is_refused_and_shown_until_it_is_overridden(archive, folder):
    revise_run(archive, archive.run("tow", "r1"), {"window_start": 3}, BY)
    edit(folder / "runs.csv", "r1.csv,1,", "r1.csv,2,")
    (conflict,) = take(archive, folder).runs[0].findings
    assert conflict.place == "window_start"
    assert "has 2.0" in conflict.message
    assert "have 3.0" in conflict.message
    take(archive, folder, reason="The log is right")
    assert archive.run("tow", "r1").manifest.facts.window_start == 2


def test_a_conflict_in_the_description_stores_nothing(archive, folder):
    describe(archive, title="Edited")
    edit(folder / "campaign.yaml", "Synthetic tow", "Another title")
    edit(folder / "runs.csv", "calm", "choppy")
    before = snapshot(archive.home.archive)
    with pytest.raises(RefusalError, match=r"campaign.yaml, line 2 \(title\)"):
        take(archive, folder)
    assert snapshot(archive.home.archive) == before


@pytest.mark.parametrize("wish", ["public", "embargoed\nembargo_until: 2020-01-01"])
def test_ingest_never_makes_a_campaign_more_visible(archive, folder, wish):
    report = take(archive, write_deposit(folder, f"visibility: {wish}\n", log=LOG), reason="Try")
    assert archive.campaign("tow").description.visibility == "private"
    assert "stays private" in str(report.campaign.findings[0])


def test_ingest_closes_a_campaign_only_when_the_deposit_newly_says_so(archive, folder):
    describe(archive, visibility="public")
    take(archive, folder)
    assert archive.campaign("tow").description.visibility == "public"
    take(archive, write_deposit(folder, "visibility: embargoed\nembargo_until: 2090-01-01\n", LOG))
    assert archive.campaign("tow").description.visibility == "embargoed"


def test_a_loose_file_adds_to_what_the_log_said(archive, folder):
    deposit = from_files([folder / "r1.csv"], "tow")
    ingest(archive, deposit, Options(BY, facts=RunFacts(operator="CD")))
    facts = archive.run("tow", "r1").manifest.facts
    assert (facts.operator, facts.window_start, facts.conditions["speed"].value) == ("CD", 1, 1.5)


def test_a_withdrawn_run_comes_back_only_on_purpose(archive, folder):
    withdraw_run(archive, archive.run("tow", "r1"), Authorship("tester", "Another client's"))
    assert statuses(take(archive, folder))["r1"] == "refused"
    assert [run.id for run in archive.runs("tow")] == ["r2"]
    (folder / "r2.csv").write_text(table(99))
    assert statuses(take(archive, folder, reason="Wrong gain in r2"))["r1"] == "refused"
    ours = Options(Authorship("tester", "It was ours"), replace=True)
    ingest(archive, from_files([folder / "r1.csv"], "tow"), ours)
    assert [run.id for run in archive.runs("tow")] == ["r1", "r2"]


def test_an_edit_of_a_stale_version_is_refused(archive):
    seen = archive.run("tow", "r1")
    revise_run(archive, seen, {"notes": "first"}, BY)
    with pytest.raises(RefusalError, match="has changed since v1"):
        revise_run(archive, seen, {"notes": "second"}, BY)
    assert archive.run("tow", "r1").manifest.facts.notes == "first"


def test_an_edit_cannot_remove_mandatory_metadata(archive):
    with pytest.raises(RefusalError, match="missing: operator"):
        revise_run(archive, archive.run("tow", "r1"), {"operator": None}, BY)


def test_a_folder_without_its_log_takes_nothing_away(archive, folder):
    (folder / "runs.csv").unlink()
    assert set(statuses(take(archive, folder)).values()) == {"unchanged"}


def test_what_a_command_set_stands_until_the_log_says_something_new(archive, folder):
    take(archive, folder, facts=RunFacts(operator="CD", window_start=2))
    assert set(statuses(take(archive, folder)).values()) == {"unchanged"}
    edit(folder / "runs.csv", "r1.csv,1,", "r1.csv,3,")
    take(archive, folder)
    facts = archive.run("tow", "r1").manifest.facts
    assert (facts.operator, facts.window_start) == ("CD", 3)


def test_a_commands_unit_stands_until_the_campaign_says_something_new(archive, folder):
    def unit_after(stated, **options):
        more = f"channels: {{Fx: {{units: {stated}}}}}\n"
        take(archive, write_deposit(folder, more, log=LOG), **options)
        return archive.run("tow", "r1").recording.find("Fx")[1].units

    assert unit_after("mN", hints=Hints(units={"Fx": "kN"})) == "kN"
    assert [unit_after(stated) for stated in ("mN", "N", "N", "mN")] == ["kN", "N", "N", "mN"]


def test_a_rate_that_corrected_the_log_keeps_the_time_axis(archive, folder):
    (folder / "r3.csv").write_text("Fx [N]\n1\n2\n3\n")
    (folder / "runs.csv").write_text("file,rate\nr3.csv,10\n")
    take(archive, folder, hints=Hints(rate=20))
    take(archive, folder)
    assert archive.run("tow", "r3").manifest.axes[0].timing.rate == 20


def test_a_renamed_file_is_pointed_out_but_another_window_of_it_is_not(archive, folder):
    (folder / "r1.csv").rename(folder / "first.csv")
    (folder / "runs.csv").write_text("file,run,window_start\nfirst.csv,,1\nfirst.csv,late,3\n")
    renamed, late = take(archive, folder).runs
    assert "same bytes and window as r1" in str(renamed.findings[-1])
    assert "same-bytes" not in [finding.code for finding in late.findings]


def test_rows_that_share_a_file_are_reordered_and_then_corrected(archive, folder):
    rows = ["r1.csv,slow,0,1\n", "r1.csv,fast,2,2\n"]
    for order, seed, reason in ((rows, 0, None), (rows[::-1], 0, None), (rows[::-1], 7, "Gain")):
        (folder / "runs.csv").write_text("file,run,window_start,speed [m/s]\n" + "".join(order))
        (folder / "r1.csv").write_text(table(seed))
        take(archive, folder, reason)
    first = float(table(7).splitlines()[1].split(",")[1])
    for name, speed in (("slow", 1), ("fast", 2)):
        run = archive.run("tow", name)
        assert (run.version, run.manifest.facts.conditions["speed"].value) == (2, speed)
        assert run.recording.find("Fx")[1].values[0:1][0] == first
        assert run.sources["r1.csv"].read_bytes() == table(7).encode()


def test_a_deposit_that_says_private_is_told_that_the_campaign_is_public(archive, folder):
    describe(archive, visibility="public")
    assert not take(archive, folder).campaign.findings
    report = take(archive, write_deposit(folder, "visibility: private\n", log=LOG))
    assert "stays public" in str(report.campaign.findings[0])
