import json
import sys

import pytest

from archive.exports import export_run
from archive.ingest.deposit import from_files
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from formats.findings import RefusalError
from tests.deposits import BY, statuses, take, write_deposit

LOG = "file,tare_start,tare_end,window_start,speed [m/s]\nr1.csv,0,1,3,1.5\n"


def exported_and_ingested(archive, folder, name, **part):
    take(archive, write_deposit(folder, log=LOG))
    run = archive.run("tow", "r1")
    ingest(archive, from_files(export_run(run, folder.parent / name, **part), "tow"), Options(BY))
    return run, archive.run("tow", "again")


def test_an_exported_zip_comes_back_as_the_run_and_not_thrice(archive, folder):
    run, again = exported_and_ingested(archive, folder, "again.zip")
    assert again.manifest.facts == run.manifest.facts
    for one, other in zip(run.recording.channels, again.recording.channels, strict=True):
        assert (one.name, one.values[:].tolist()) == (other.name, other.values[:].tolist())


@pytest.mark.parametrize("ending", ["csv", "mat"])
def test_an_exported_part_leaves_behind_a_tare_that_it_does_not_hold(archive, folder, ending):
    _, again = exported_and_ingested(archive, folder, f"again.{ending}", window=(2, 4))
    assert (again.manifest.facts.has_tare, again.manifest.facts.window_start) == (False, 3)


def test_milliseconds_since_1970_taken_for_seconds_stop_no_other_run(archive, folder):
    write_deposit(folder)
    (folder / "a.csv").write_text("t [s],x [m]\n1700000000000,1\n1700000000010,2\n")
    report = take(archive, folder)
    assert statuses(report) == {"tow": "new", "a": "refused", "r1": "new", "r2": "new"}
    assert "centuries" in str(report.runs[0].findings[0])


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems allow no such name")
def test_a_name_that_is_not_unicode_can_be_reported(archive, folder):
    (write_deposit(folder, log=LOG) / "bl\udce5.csv").touch()
    (left_out,) = json.loads(take(archive, folder).model_dump_json())["campaign"]["findings"]
    assert "bl\\udce5.csv" in left_out["message"]


def test_a_run_log_under_another_name_is_not_stored_as_a_run(archive, folder):
    (write_deposit(folder) / "Run log.csv").write_text("file,speed [m/s]\nr1.csv,1\nr2.csv,2\n")
    with pytest.raises(RefusalError, match=r"Run log\.csv.*Rename it runs\.csv"):
        take(archive, folder)
    assert not archive.campaign_ids()
    write_deposit(folder, "attachments: [Run log.csv]\n")
    assert statuses(take(archive, folder)) == {"tow": "new", "r1": "new", "r2": "new"}


def test_each_fault_of_an_id_is_told_once(archive, folder):
    log = "file,run\nr1.csv,Run 4\nr1.csv,a\nr2.csv,a\n"
    runs = take(archive, write_deposit(folder, log=log)).runs
    codes = [[finding.code for finding in run.findings] for run in runs]
    assert codes == [["bad-value"], ["duplicate-id"], ["repeated-run"]]
    assert {run.status for run in runs} == {"refused"}


def test_the_command_ends_with_the_runs_to_look_at(cli, folder):
    dead = "Time [s],Fx [N]\n" + "".join(f"{second},1.5\n" for second in range(20))
    (write_deposit(folder) / "r3.csv").write_text(dead)
    assert cli("ingest", folder).stdout.splitlines()[-1].startswith("Screening found faults in r3:")
    assert "Screening" not in cli("ingest", folder).stdout
