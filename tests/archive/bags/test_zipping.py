import io
import zipfile
from datetime import datetime

import pytest

from archive.bags import zipping
from archive.bags.zipping import Member, Zip

WHEN = datetime(2025, 3, 14, 9, 30, 42)


def member(name, content):
    return Member(name, len(content), lambda: [content[:7], content[7:]])


@pytest.mark.parametrize("threshold", [zipping.ZIP64_FROM, 500, 0], ids=["plain", "mixed", "zip64"])
def test_zipfile_reads_what_was_streamed_and_its_length_was_known(monkeypatch, threshold):
    monkeypatch.setattr(zipping, "ZIP64_FROM", threshold)
    files = {"empty": b"", "små/λ.txt": b"short", "long": bytes(range(256)) * 4, "last": b"x"}
    packed = Zip([member(*each) for each in files.items()], WHEN)
    data = b"".join(packed.chunks())
    assert len(data) == packed.size
    assert (b"PK\x06\x06" in data) == (threshold < 1000)
    with zipfile.ZipFile(io.BytesIO(data)) as read:
        assert {name: read.read(name) for name in read.namelist()} == files
        assert read.getinfo("long").date_time == WHEN.timetuple()[:6]


def test_more_files_than_sixteen_bits_count():
    data = b"".join(Zip([member(str(n), b"") for n in range(66_000)], WHEN).chunks())
    with zipfile.ZipFile(io.BytesIO(data)) as read:
        assert len(read.namelist()) == 66_000
