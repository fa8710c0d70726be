import hashlib
import shutil
from unittest import mock

import numpy as np
import pytest

from archive import stored
from archive.ocfl.quick_sums import LARGE_BYTES
from archive.ocfl.store import DamageError
from tests.deposits import flip_a_bit

CONTENT = np.random.default_rng(0).bytes(LARGE_BYTES + 5)


@pytest.fixture
def file(archive):
    with archive.store.draft("urn:tankbook:tow/large") as draft:
        draft.path("run.nc").write_bytes(CONTENT)
        draft.add("run.nc")
        archive.store.commit(draft, "AB", "Large")
    inventory = archive.store.inventory("urn:tankbook:tow/large")
    return stored.StoredVersion.of(inventory, archive.store, 1).files["run.nc"]


def bytes_hashed_in_sending(file):
    with mock.patch.object(stored, "hashlib") as watched:
        watched.sha512.return_value = digest = mock.Mock(wraps=hashlib.sha512())
        assert b"".join(file.blocks()) == CONTENT
    return sum(len(call.args[0]) for call in digest.update.call_args_list)


def test_sha512_is_computed_only_to_renew_a_lost_sum(archive, file):
    assert bytes_hashed_in_sending(file) == 0
    shutil.rmtree(archive.home.cache)
    assert bytes_hashed_in_sending(file) == len(CONTENT)
    assert bytes_hashed_in_sending(file) == 0


@pytest.mark.parametrize("has_cache", [True, False])
def test_a_changed_bit_is_found_before_the_end_is_sent(archive, file, has_cache):
    flip_a_bit(file.location)
    if not has_cache:
        shutil.rmtree(archive.home.cache)
    sent = []
    with pytest.raises(DamageError, match="has changed since it was stored"):
        sent.extend(file.blocks())
    assert sum(map(len, sent)) == LARGE_BYTES
    assert file.is_known_damaged
    assert archive.store.quick_sums.recall(file.sha512) is None


def test_a_damaged_sum_costs_one_download_and_condemns_no_file(archive, file):
    archive.store.quick_sums.remember(file.sha512, b"wrong")
    with pytest.raises(DamageError, match="misread"):
        list(file.blocks())
    assert not file.is_known_damaged
    assert b"".join(file.blocks()) == CONTENT


def test_a_cache_that_cannot_be_written_stops_nothing(archive, file):
    shutil.rmtree(archive.home.cache)
    archive.home.cache.touch()
    assert bytes_hashed_in_sending(file) == len(CONTENT)
