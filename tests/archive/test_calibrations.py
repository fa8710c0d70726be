import numpy as np
import pytest

from archive.campaigns import save_campaign
from formats.findings import RefusalError
from tests.deposits import BY, edit, statuses, take, write_deposit

CALIBRATED = """\
calibrations:
  cell: {file: cal/points.csv, x: reading, y: load, sensor: Synthetic cell, date: 2025-03-01}
channels:
  cell: {calibration: cell, calibrated_name: drag, long_name: Drag}
"""


def points(gain):
    """In millivolts, where the runs are in volts."""
    return "reading [mV],load [N]\n" + "".join(f"{v * 1000},{gain * v + 2}\n" for v in range(-3, 4))


def drag_and_cell(run):
    return (run.recording.find(name)[1].values[:] for name in ("drag", "cell"))


@pytest.fixture
def calibrated(archive, folder):
    (write_deposit(folder, CALIBRATED) / "cal").mkdir()
    (folder / "cal/points.csv").write_text(points(50))
    take(archive, folder)
    return folder


def test_the_converted_channel_stands_beside_the_raw_one(archive, calibrated):
    run = archive.run("tow", "r1")
    drag, cell = drag_and_cell(run)
    np.testing.assert_allclose(drag, 50 * cell + 2, atol=1e-12)
    channel = run.recording.find("drag")[1]
    assert (channel.units, channel.measured_units, channel.long_name) == ("N", "V", "Drag")
    assert archive.run_ids("tow") == ["r1", "r2"]
    assert set(statuses(take(archive, calibrated)).values()) == {"unchanged"}


def test_a_correction_reaches_every_run_and_old_versions_keep_their_numbers(archive, calibrated):
    (calibrated / "cal/points.csv").write_text(points(51))
    (calibrated / "r2.csv").unlink()
    with pytest.raises(RefusalError, match=r"points\.csv: It differs"):
        take(archive, calibrated)
    assert set(statuses(take(archive, calibrated, reason="Wrong weights")).values()) == {"updated"}
    for name in ("r1", "r2"):
        for version, gain in ((1, 50), (2, 51)):
            drag, cell = drag_and_cell(archive.run("tow", name, version))
            np.testing.assert_allclose(drag, gain * cell + 2, atol=1e-12)
    for version in (1, 2):
        runs = archive.runs_with(archive.campaign("tow", version))
        assert [run.version for run in runs] == [version, version]


def test_a_correction_made_in_the_archive_survives_the_old_deposit(archive, calibrated, tmp_path):
    (tmp_path / "new.csv").write_text(points(52))
    previous = archive.campaign("tow")
    files = {"cal/points.csv": tmp_path / "new.csv"}
    save_campaign(archive, previous.description, BY, previous=previous, files=files)
    assert set(statuses(take(archive, calibrated)).values()) == {"unchanged"}
    drag, cell = drag_and_cell(archive.run("tow", "r2"))
    np.testing.assert_allclose(drag, 52 * cell + 2, atol=1e-12)


def test_a_calibration_of_another_quantity_is_refused(archive, calibrated):
    edit(calibrated / "campaign.yaml", "  cell: {calibration", "  Fx: {calibration")
    assert "does not fit" in str(take(archive, calibrated).runs[0].findings[0])
