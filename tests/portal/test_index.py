import shutil
from datetime import timedelta
from unittest import mock

import pytest
from django.utils import timezone

from archive.authorship import Authorship
from archive.references import Reference
from archive.runs import revise_run, withdraw_run
from portal import index, index_entries
from portal.jobs import chores
from portal.models import CampaignEntry, Grant, RunEntry, Tally
from tests.portal.support import synthetic
from tests.portal.support.synthetic import PRIVATE, PUBLIC, TITLES

BY = Authorship("tests", "A test")


def contents():
    index.catch_up()
    runs = RunEntry.objects.order_by("campaign", "name").values()
    return list(CampaignEntry.objects.order_by("id").values()), [r | {"id": 0} for r in runs]


def test_an_entry_holds_what_a_table_shows(world):
    first, _, third = index.runs(PRIVATE)
    assert (first.name, first.version, first.facts.notes) == ("r1", 2, "Checked")
    assert (third.samples, third.rate, third.duration) == (1000, 50, 19.98)
    assert third.facts.conditions["speed"].value == 2
    assert [channel["name"] for channel in third.channels] == ["drag", "wave"]


def test_what_another_writer_stores_shows_at_once(world, tmp_path):
    index.catch_up()
    synthetic.store(world.archive, tmp_path / "deposit", "later")
    withdraw_run(world.archive, world.archive.run(PUBLIC, "r2"), BY)
    counts = dict(index.campaigns().values_list("id", "run_count"))
    assert (counts["later"], counts[PUBLIC]) == (3, 2)


def test_a_current_index_opens_no_object(world, django_assert_max_num_queries):
    index.catch_up()
    with (
        mock.patch.object(world.archive.store, "inventory", side_effect=AssertionError),
        django_assert_max_num_queries(3),
    ):
        assert TITLES[PUBLIC] in world.client().get("/").text


def test_a_crash_while_indexing_heals_at_the_next_look(world):
    with mock.patch.object(index, "_summarise", side_effect=OSError), pytest.raises(OSError):  # noqa: PT011
        index.catch_up()
    assert set(index.campaigns().values_list("run_count", flat=True)) == {3}


def test_a_slow_indexer_does_not_undo_a_faster_one(world):
    stale = index_entries.run_entry(Reference(PUBLIC, "r2", 1))
    revise_run(world.archive, world.archive.run(PUBLIC, "r2"), {"notes": "Newer"}, BY)
    index.catch_up()
    with mock.patch.object(index, "run_entry", return_value=stale):
        index._take_in([Reference(PUBLIC, "r2", 1)])
    assert index.runs(PUBLIC).get(name="r2").facts.notes == "Newer"


def test_rebuilding_mends_wrong_entries_and_keeps_roles(world):
    before = contents()
    CampaignEntry.objects.update(title="Wrong", public_from="2000-01-01", version=9)
    CampaignEntry.objects.create(id="phantom", version=1)
    RunEntry.objects.filter(name="r2").delete()
    index.rebuild()
    assert contents() == before
    assert Grant.objects.count() == 9


def test_an_older_copy_of_the_archive_is_noticed(world, tmp_path):
    before = contents()
    synthetic.store(world.archive, tmp_path / "deposit", "later")
    index.catch_up()
    world.restore_archive()
    assert contents() == before


def test_damaged_objects_are_named_and_stop_no_other(world):
    world.archive.run(PRIVATE, "r2").files["run.json"].path.write_text("not JSON")
    shutil.rmtree(world.archive.store.folder(Reference(PUBLIC).object_id))
    index.rebuild()
    census = index.census()
    assert (census.campaigns, census.runs) == (2, 8)
    assert [finding.file for finding in census.findings] == [PUBLIC, f"{PRIVATE}/r2"]


def test_the_hourly_chores_find_a_restored_object_and_drop_what_has_expired(world):
    path = world.archive.campaign(PUBLIC).files["campaign.json"].path
    away = path.rename(path.with_name("away"))
    assert index.census().campaigns == 2
    away.rename(path)
    for key, hours in (("over", -1), ("running", 1)):
        Tally.objects.create(key=key, expires=timezone.now() + timedelta(hours=hours))
    chores.tidy()
    assert index.census().campaigns == 3
    assert Tally.objects.get().key == "running"


def test_runs_sort_by_their_numbers(world):
    names = ["run10", "Run2", "run1b", "run1"]
    keys = {name: index_entries.run_entry(Reference(PUBLIC, name)).sort_key for name in names}
    assert sorted(names, key=keys.get) == ["run1", "run1b", "Run2", "run10"]
