from datetime import UTC, datetime
from unittest import mock

import pytest

from archive.authorship import Authorship
from archive.campaigns import save_campaign
from archive.ocfl.store import DamageError
from archive.references import NotFoundError
from portal import access, index
from portal.actors import Actor
from portal.refusals import ForbiddenError
from tests.portal.support import synthetic
from tests.portal.support.synthetic import EMBARGOED, PRIVATE, PUBLIC, TITLES


def listed(client, query=""):
    return {each["id"] for each in client.get(f"/api/v1/campaigns{query}").json()["items"]}


@pytest.mark.parametrize("role", ["anonymous", "outsider"])
def test_outsiders_list_count_and_find_only_what_is_public(world, role):
    client = world.client(role)
    assert listed(client) == {PUBLIC}
    assert client.get("/api/v1/campaigns?q=Kestrel").json()["count"] == 0
    assert "1 campaign," in client.get("/").text


@pytest.mark.parametrize("role", ["link", "reader", "admin"])
def test_those_with_access_list_everything(world, role):
    assert listed(world.client(role)) == set(TITLES)


def test_a_campaign_from_the_command_line_is_for_administrators_alone(world, tmp_path):
    synthetic.store(world.archive, tmp_path / "deposit", "unowned")
    assert "unowned" in listed(world.client("admin"))
    assert access.permit(world.actor("admin"), "unowned").can_manage
    for role in ("owner", "link"):
        assert "unowned" not in listed(world.client(role))
        assert world.client(role).get("/api/v1/campaigns/unowned/sharing").status_code == 404


def test_an_embargo_ends_at_midnight_utc_by_itself(world):
    with mock.patch("django.utils.timezone.now") as now:
        now.return_value = datetime(2998, 12, 31, 23, 59, 59, tzinfo=UTC)
        assert listed(world.client()) == {PUBLIC}
        with pytest.raises(NotFoundError):
            access.permit(Actor(), EMBARGOED)
        now.return_value = datetime(2999, 1, 1, tzinfo=UTC)
        assert listed(world.client()) == {PUBLIC, EMBARGOED}
        assert access.permit(Actor(), EMBARGOED).is_public


def test_making_a_campaign_private_hides_its_public_versions_before_any_indexing(world):
    index.catch_up()
    stored = world.archive.campaign(PUBLIC)
    hidden = stored.description.model_copy(update={"visibility": "private"})
    save_campaign(world.archive, hidden, Authorship("tests"), previous=stored)
    for old in (f"{PUBLIC}@v1", f"{PUBLIC}/runs/r1@v1", f"{PUBLIC}/runs/r1@v1/data.nc"):
        allowed = world.client("reader").get(f"/api/v1/campaigns/{old}")
        assert (allowed.status_code, bool(allowed.getvalue())) == (200, True)
        assert world.client().get(f"/api/v1/campaigns/{old}").status_code == 404
    assert listed(world.client()) == set()


def test_a_damaged_description_closes_the_campaign(world):
    world.archive.campaign(PUBLIC).files["campaign.json"].path.write_text("{}")
    with pytest.raises(NotFoundError):
        access.permit(world.actor("outsider"), PUBLIC)
    with pytest.raises(DamageError):
        access.permit(world.actor("reader"), PUBLIC)
    assert listed(world.client()) == set()
    assert "Damaged" in world.client("admin").get("/").text


@pytest.mark.parametrize("name", ["TOW-PUBLIC", f"{PUBLIC}/r1", f"{PUBLIC}@v1", "..", "", "a\0b"])
def test_only_the_exact_id_opens_a_campaign(world, name):
    with pytest.raises(NotFoundError):
        access.permit(world.actor("admin"), name)


def test_an_editor_changes_the_description_but_not_who_sees_it(world):
    permit = access.permit(world.actor("editor"), PRIVATE)
    description = permit.campaign.description
    permit.require_for(description.model_copy(update={"title": "Another"}))
    with pytest.raises(ForbiddenError):
        permit.require_for(description.model_copy(update={"visibility": "public"}))


def test_a_closed_account_has_no_rights_even_in_a_job_that_it_started(world):
    for role in ("owner", "admin"):
        world.users[role].is_active = False
        with pytest.raises(NotFoundError):
            access.permit(world.actor(role), PRIVATE)
