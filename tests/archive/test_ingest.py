import zipfile

import numpy as np
import pytest
import xarray as xr

from archive.ingest.deposit import from_files
from archive.ingest.ingest import ingest
from archive.ingest.options import Options
from formats.facts import RunFacts
from formats.findings import RefusalError
from tests.deposits import BY, edit, ocfl_faults, statuses, table, take, write_deposit

DRAG = "results:\n  drag:\n    equation: {}\n    units: N\n    inputs: {{F: {{channel: {}}}}}\n"


def messages(receipt):
    return "\n".join(map(str, receipt.findings))


def test_the_source_is_kept_byte_for_byte_beside_the_exact_samples(archive, folder):
    take(archive, write_deposit(folder))
    run = archive.run("tow", "r1")
    assert run.sources["r1.csv"].read_bytes() == (folder / "r1.csv").read_bytes()
    expected = np.loadtxt(folder / "r1.csv", delimiter=",", skiprows=1, usecols=1)
    with xr.open_dataset(run.files["run.nc"].path) as stored:
        np.testing.assert_array_equal(stored.Fx, expected)
        assert stored.time[0] == np.datetime64("2025-03-14T08:30:00")
        assert (stored.sample_rate, stored.number_of_samples, stored.operator) == (10, 50, "AB")
    assert ocfl_faults(archive.home.archive) == []


def test_all_that_is_missing_is_in_one_message_and_nothing_is_stored(archive, tmp_path):
    (tmp_path / "bare.csv").write_text("Fx,Fy [N]\n1,2\n3,5\n2,4\n")
    report = ingest(archive, from_files([tmp_path / "bare.csv"], "tow"), Options(BY))
    (finding,) = report.runs[0].findings
    for word in ("start", "facility", "process", "operator", "software", "computer", "rate", "Fx"):
        assert word in finding.message
    assert finding.file == "bare.csv"
    assert archive.campaign_ids() == []
    assert not archive.home.archive.exists()
    assert not list(archive.home.staging.glob("draft-*"))


def test_a_start_without_a_zone_is_refused(archive, folder):
    edit(write_deposit(folder) / "campaign.yaml", ", timezone: Europe/Oslo", "")
    assert "no time zone" in messages(take(archive, folder).runs[0])


def test_a_start_in_the_repeated_autumn_hour_is_refused(archive, folder):
    write_deposit(folder, log="file,start\nr1.csv,2025-10-26 02:30\nr2.csv,2025-10-26 03:30\n")
    report = take(archive, folder)
    assert "+02:00 or" in messages(report.runs[0])
    assert archive.run("tow", "r2").manifest.facts.start == "2025-10-26T03:30:00+01:00"


def test_one_bad_file_does_not_stop_the_good_ones(archive, folder):
    (write_deposit(folder) / "r1.csv").write_bytes(bytes(range(256)) * 4)
    assert statuses(take(archive, folder)) == {"tow": "new", "r1": "refused", "r2": "new"}
    assert archive.run_ids("tow") == ["r2"]


def test_authority_rises_from_defaults_through_the_log_to_the_command(archive, folder):
    write_deposit(folder, log="file,operator,software\nr1.csv,log,log\nr2.csv,,\n")
    take(archive, folder, facts=RunFacts(software="command"))
    stated = [(r.manifest.facts.operator, r.manifest.facts.software) for r in archive.runs("tow")]
    assert stated == [("log", "command"), ("AB", "command")]


def test_rows_that_name_one_file_store_its_samples_once(archive, folder):
    log = "file,run,window_start,window_end,speed [m/s]\nr1.csv,slow,0,2,1\nr1.csv,fast,2,4,2\n"
    take(archive, write_deposit(folder, log=log, runs=["r1"]))
    assert len(list(archive.home.archive.rglob("run.nc"))) == 1
    assert len(list(archive.home.archive.rglob("r1.csv"))) == 1
    fast = archive.run("tow", "fast")
    assert fast.manifest.facts.conditions["speed"].value == 2
    assert len(fast.recording.find("Fx")[1].values[:]) == 50
    assert set(statuses(take(archive, folder)).values()) == {"unchanged"}


def test_a_run_of_several_files_keeps_each_clock(archive, folder):
    write_deposit(folder, log="file,run\nr1.csv; probes/*.CSV,both\n", runs=["r1"])
    (folder / "probes").mkdir()
    (folder / "probes/wave.csv").write_text(table(5, rows=20, heading="t [s],eta [mm]"))
    take(archive, folder)
    run = archive.run("tow", "both")
    assert [axis.timing.samples for axis in run.manifest.axes] == [50, 20]
    assert list(run.sources) == ["probes/wave.csv", "r1.csv"]


def test_a_zip_in_the_log_is_one_run_and_is_kept_as_it_came(archive, folder):
    write_deposit(folder, log="file,notes\npacked.zip,two systems\n", runs=[])
    with zipfile.ZipFile(folder / "packed.zip", "w") as packed:
        packed.writestr("a/forces.csv", table(1))
        packed.writestr("a/waves.csv", table(2, rows=20, heading="t [s],eta [mm]"))
    take(archive, folder)
    run = archive.run("tow", "packed")
    assert [channel.name for channel in run.manifest.channels] == ["Fx", "cell", "eta"]
    assert run.sources["packed.zip"].read_bytes() == (folder / "packed.zip").read_bytes()


@pytest.mark.parametrize("name", ["../outside.csv", "{outside}", "../*.csv", "link.csv"])
def test_a_name_in_the_log_cannot_reach_outside_the_deposit(archive, folder, name):
    outside = folder.parent / "outside.csv"
    outside.write_text(table(9))
    write_deposit(folder, log=f"file,run\n{name.format(outside=outside)},x\nr1.csv,\n")
    (folder / "link.csv").symlink_to(outside)
    report = take(archive, folder)
    assert archive.run_ids("tow") == ["r1"]
    assert messages(report.runs[0]).startswith("runs.csv, ")


def test_a_file_that_the_log_leaves_out_is_named(archive, folder):
    report = take(archive, write_deposit(folder, log="file,notes\nr1.csv,first\n"))
    assert "Not archived: r2.csv" in messages(report.campaign)


def test_two_files_that_would_share_an_id_are_both_refused(archive, folder):
    (write_deposit(folder) / "R1.txt").write_text(table(7))
    take(archive, folder)
    assert archive.run_ids("tow") == ["r2"]


def test_an_id_is_unique_ignoring_case(archive, folder):
    take(archive, write_deposit(folder))
    edit(folder / "campaign.yaml", "id: tow", "id: TOW")
    with pytest.raises(RefusalError, match="differs only in case from tow"):
        take(archive, folder)
    assert archive.campaign_ids() == ["tow"]


@pytest.mark.parametrize(("window", "expected"), [("4.5,2", "before"), ("7,9", "from 0 to 4.9 s")])
def test_a_window_without_samples_is_refused(archive, folder, window, expected):
    write_deposit(folder, log=f"file,window_start,window_end\nr1.csv,{window}\n", runs=["r1"])
    (receipt,) = take(archive, folder).runs
    assert receipt.status == "refused"
    assert expected in messages(receipt)


@pytest.mark.parametrize(("equation", "channel"), [("F * G", "Fx"), ("F * F", "Fx"), ("F", "Fz")])
def test_a_faulty_equation_refuses_the_whole_deposit_with_its_line(
    archive, folder, equation, channel
):
    write_deposit(folder, DRAG.format(equation, channel))
    with pytest.raises(RefusalError, match=r"campaign.yaml, line \d+ \(results.drag"):
        take(archive, folder)
    assert not archive.home.archive.exists()


def test_an_equation_may_name_a_channel_that_only_a_later_run_has(archive, folder):
    write_deposit(folder, DRAG.format("F", "Fz"))
    (folder / "r3.csv").write_text(table(3, heading="Time [s],Fz [N]"))
    assert not take(archive, folder).refused


def test_a_misspelt_channel_or_factor_is_pointed_out(archive, folder):
    more = "factors: [sped]\nchannels: {Fxx: {long_name: Drag}}\n"
    write_deposit(folder, more, log="file,speed\nr1.csv,1\nr2.csv,2\n")
    said = messages(take(archive, folder).campaign)
    assert 'Did you mean "speed"' in said
    assert 'Did you mean "Fx"' in said


def test_a_stated_rate_that_the_file_contradicts_is_pointed_out(archive, folder):
    report = take(archive, write_deposit(folder, log="file,rate\nr1.csv,100\nr2.csv,10\n"))
    assert ["give 10 Hz" in messages(receipt) for receipt in report.runs] == [True, False]


def test_screening_flags_a_spike_and_changes_no_sample(archive, folder):
    values = np.sin(np.arange(400) / 9)
    values[200] = 40
    rows = "".join(f"{i / 10},{value!r}\n" for i, value in enumerate(values.tolist()))
    (write_deposit(folder, runs=[]) / "r1.csv").write_text(f"Time [s],Fx [N]\n{rows}")
    assert "spike, at sample 201 (20 s)" in messages(take(archive, folder).runs[0])
    np.testing.assert_array_equal(
        archive.run("tow", "r1").recording.find("Fx")[1].values[:], values
    )


def test_a_long_id_is_laid_out_as_ocfl_demands(archive, folder):
    write_deposit(folder, runs=["r." * 30 + "1"])
    edit(folder / "campaign.yaml", "id: tow", f"id: {'c' * 64}")
    take(archive, folder)
    assert ocfl_faults(archive.home.archive) == []
