"""A damaged file is read or refused: there is no traceback, and no fault of our own behind it."""

import gzip
import random

import pytest

from formats.findings import RefusalError
from formats.reading import read
from formats.run_log import LogRow, read_run_log, write_run_log

CSV = "Tow 14\n,Time,Fx,Fy\n,s,N,N\n" + "".join(f"{n},{n / 4},{n}.25,-1e-{n}\n" for n in range(12))
STAMPED = "Date;Time;x [°C]\n" + "".join(
    f"26/10/2025;0{n // 3}:{n}0:00,5;1.00{n},5\n" for n in range(6)
)
FIXED = "# t   x    y\n" + "".join(f"{n / 2:5.1f} {n:4} {-n:5}\n" for n in range(12))
SEGMENT = (
    "Channels\t2\nSamples\t2\t\t2\nDate\t2025/03/14\t\t2025/03/14\nTime\t09:30:01\t\t09:30:01\n"
    "X0\t0\t\t0\nDelta_X\t0.5\t\t0.5\n***End_of_Header***\nX_Value\tFx\tX_Value\tFy\tComment\n"
    "0\t1.5\t0\t2.5\n0.5\t3.5\t0.5\t4.5\tok\n"
)
LVM = "LabVIEW Measurement\nSeparator\tTab\nX_Columns\tMulti\n***End_of_Header***\n" + SEGMENT * 2
LOG = (
    'file;run;start;rate [Hz];speed [m/s];notes\na.csv;1;14.03.2025 09:30;200;1,5;"x;y"\n;2;;;2;\n'
)
TELLING = b'\n\t,;. "-#:/e9\x00\xff'


def damaged(content, count=80):
    chance = random.Random(len(content))
    for _ in range(count):
        copy = bytearray(
            content[: chance.randrange(1, len(content))] if chance.random() < 0.3 else content
        )
        for _ in range(chance.randrange(4)):
            at = chance.randrange(len(copy))
            byte = chance.choice([*TELLING, chance.randrange(256)])
            copy[at : at + chance.randrange(3)] = [byte]
        yield bytes(copy)


def outcomes(function, path, content):
    """Whether each damaged copy was read, or else what lay behind its refusal."""
    for copy in damaged(content):
        path.write_bytes(copy)
        try:
            function(path)
            yield "read"
        except RefusalError as refusal:
            yield repr((refusal.__cause__, copy)) if refusal.__cause__ else "refused"


def read_all(path):
    for axis, channel in read(path):
        assert len(channel.values[:]) == len(axis if axis.seconds is None else axis.seconds[:])


@pytest.mark.parametrize(
    "content",
    [CSV.encode(), STAMPED.encode("cp1252"), FIXED.encode(), CSV.encode("utf-16"), LVM.encode()],
    ids=["csv", "timestamps", "fixed", "utf-16", "lvm"],
)
def test_text(tmp_path, content):
    assert set(outcomes(read_all, tmp_path / "run", content)) - {"refused"} == {"read"}


def test_gzip(tmp_path):
    content = gzip.compress(CSV.encode(), mtime=0)
    assert set(outcomes(read_all, tmp_path / "run", content)) == {"read", "refused"}


def test_run_log(tmp_path):
    assert set(outcomes(read_run_log, tmp_path / "runs.csv", LOG.encode())) == {"read", "refused"}


@pytest.mark.parametrize("function", [read_all, read_run_log])
def test_workbook(tmp_path, function):
    write_run_log(path := tmp_path / "runs.xlsx", [LogRow(file="1.5", run="7")] * 3)
    assert "read" in set(outcomes(function, path, path.read_bytes()))
