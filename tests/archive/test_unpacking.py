import gzip
import io
import random
import stat
import tarfile
import zipfile

import pytest

from archive import unpacking
from archive.unpacking import relative_name, unpack
from formats import limits
from formats.findings import RefusalError

FILES = {"day 1/Prüfung.csv": b"t,x\n0,1\n" * 300_000, "notes.txt": b"calm"}


def zipped(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def tarred(path, files):
    with tarfile.open(path, "w:" + path.suffix[1:].removeprefix("tar")) as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return path


def packed(path, files):
    return zipped(path, files) if path.suffix == ".zip" else tarred(path, files)


def refusal(path):
    """The code of the refusal, once it is seen that nothing was left anywhere."""
    with pytest.raises(RefusalError) as refused:
        unpack(path, path.parent / "out" / "in")
    assert [each for each in path.parent.rglob("*") if each.is_file()] == [path]
    (finding,) = refused.value.findings
    assert finding.file == path.name
    return finding.code


@pytest.mark.parametrize("name", ["a.zip", "a.tar", "a.tar.gz", "a.tar.bz2", "a.tar.xz"])
def test_files_come_out_as_they_went_in(tmp_path, name):
    paths = unpack(packed(tmp_path / name, FILES), tmp_path / "out")
    assert {p.relative_to(tmp_path / "out").as_posix(): p.read_bytes() for p in paths} == FILES


def test_the_frames_of_a_real_tar_file(shared, tmp_path):
    assert len(unpack(shared / "data/odu-piv/v3d_run01_50frames.tar.xz", tmp_path)) == 50


@pytest.mark.parametrize("kind", ["a.zip", "a.tar"])
@pytest.mark.parametrize("name", ["../x", "a/../../x", "..\\x", "C:\\x", "{tmp}/x"])
def test_a_name_cannot_leave_the_folder(tmp_path, kind, name):
    files = {"first.csv": b"1", name.format(tmp=tmp_path): b"2"}
    assert refusal(packed(tmp_path / kind, files)) == "outside-deposit"


@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.FIFOTYPE])
def test_a_tar_holds_only_plain_files(tmp_path, kind):
    with tarfile.open(tmp_path / "a.tar", "w") as archive:
        entry = tarfile.TarInfo("link")
        entry.type, entry.linkname = kind, ".."
        archive.addfile(entry)
    assert refusal(tmp_path / "a.tar") == "outside-deposit"


def test_a_zip_holds_no_link(tmp_path):
    entry = zipfile.ZipInfo("link")
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert refusal(zipped(tmp_path / "a.zip", {entry: b".."})) == "outside-deposit"


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz", "a.tar.bz2"])
def test_expansion_is_limited(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 1 << 20)
    assert refusal(packed(tmp_path / name, {"zeros": bytes(8 << 20)})) == "limit"


@pytest.mark.parametrize("name", ["a.zip", "a.tar"])
def test_the_number_of_files_is_limited(tmp_path, monkeypatch, name):
    monkeypatch.setattr(unpacking, "MOST_FILES", 1)
    assert refusal(packed(tmp_path / name, FILES)) == "limit"


def test_a_header_that_claims_gigabytes_is_not_read(tmp_path):
    entry = tarfile.TarInfo("././@LongLink")
    entry.type, entry.size = tarfile.GNUTYPE_LONGNAME, 4 << 30
    (tmp_path / "a.tgz").write_bytes(gzip.compress(entry.tobuf(tarfile.GNU_FORMAT)))
    with pytest.raises(RefusalError, match="header is too long"):
        unpack(tmp_path / "a.tgz", tmp_path / "out")


def test_a_method_that_cannot_be_metered_is_refused(tmp_path):
    assert refusal(zipped(tmp_path / "a.zip", FILES, zipfile.ZIP_BZIP2)) == "unknown-format"


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(RefusalError, match="two files"):
        unpack(zipped(tmp_path / "a.zip", FILES), tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_tar_cut_between_two_files_is_not_taken_for_whole(tmp_path):
    path = tarred(tmp_path / "a.tar", {"a": b"1", "b": b"2"})
    path.write_bytes(path.read_bytes()[:1024])
    assert refusal(path) == "damaged"


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz", "a.tar.xz"])
def test_a_cut_file_is_refused(tmp_path, name):
    path = packed(tmp_path / name, {"a": random.Random(1).randbytes(5000), "b": b"2"})
    whole = path.read_bytes()
    for size in range(0, len(whole), 397):
        path.write_bytes(whole[:size])
        assert refusal(path) == "damaged"


def test_names_from_windows_get_forward_slashes():
    assert relative_name(".\\day 1\\a.csv") == "day 1/a.csv"


@pytest.mark.parametrize("name", ["", ".", "a\nb", "a\0", "x" * 256, "a/" * 40 + "b", "\udc80"])
def test_impossible_names_are_refused(name):
    with pytest.raises(RefusalError):
        relative_name(name)
