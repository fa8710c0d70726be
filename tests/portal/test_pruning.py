import os

from portal.pruning import prune


def test_what_was_used_longest_ago_goes_first(tmp_path):
    folder = tmp_path / "ab"
    folder.mkdir()
    for name, read, written in (("old", 1, 1), ("read-lately", 9, 0), ("new", 5, 5)):
        (folder / name).write_bytes(bytes(100))
        os.utime(folder / name, (read, written))
    prune(tmp_path, 250)
    assert {path.name for path in folder.iterdir()} == {"read-lately", "new"}
