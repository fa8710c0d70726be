"""Every route against every role, on a private, an embargoed and a public campaign."""

import importlib
import itertools
import json
import re
import uuid
from pathlib import Path

import pytest
from django.db import transaction
from django.urls import Resolver404, URLResolver, get_resolver, resolve

from portal import index
from portal.api import api
from tests.portal.support.people import ACCOUNTS, ROLES
from tests.portal.support.synthetic import PRIVATE, PUBLIC, TITLES

ROWS = [
    row
    for module in sorted(Path(__file__).with_name("routes").glob("*.py"))
    for row in importlib.import_module(f"tests.portal.routes.{module.stem}").ROWS
]
OUTSIDERS = ("anonymous", "outsider")
LET_IN = {
    "anyone": ROLES,
    "account": ACCOUNTS,
    "admin": ("admin",),
    "self": ("editor",),
    "viewer": ROLES,
    "editor": ("editor", "owner", "admin"),
    "owner": ("owner", "admin"),
}
OF_A_CAMPAIGN = ("viewer", "editor", "owner")


def expected(row, role, campaign):
    if row.needs in OF_A_CAMPAIGN and campaign != PUBLIC and role in OUTSIDERS:
        return {404}
    if role in LET_IN[row.needs]:
        return {row.status}
    if row.needs == "self":
        return {404} if role in ACCOUNTS else {404, "sign in"}
    return {403} if role in ACCOUNTS else {"sign in"}


def outcome(response):
    asks = response.status_code == 401 or response.get("Location", "").startswith("/sign-in/?")
    return "sign in" if asks else response.status_code


def filled(given, names):
    if callable(given):
        return given(names)
    if isinstance(given, dict):
        return {key: filled(value, names) for key, value in given.items()}
    if isinstance(given, str):
        return re.sub(r"\{(\w+)\}", lambda found: str(names.get(found[1], found[0])), given)
    return given


def send(client, row, names):
    """The response, and all that it says."""
    options = dict(row.options)
    if row.json is not None:
        options |= {"data": json.dumps(filled(row.json, names)), "content_type": "application/json"}
    elif row.data is not None:
        options["data"] = filled(row.data, names)
    response = getattr(client, row.method.lower())(filled(row.path, names), **options)
    return response, f"{dict(response.headers)}{response.getvalue().decode(errors='replace')}"


def names_for(row, world, campaign):
    prepared = row.prepare(world, campaign) if row.prepare else {}
    return {"campaign": campaign, "run": "r1"} | prepared


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_each_role_gets_what_the_table_says(row, world):
    index.catch_up()
    for campaign in TITLES if row.needs in OF_A_CAMPAIGN else [PRIVATE]:
        for role in ROLES:
            if row.needs == "self" and role == "admin":
                continue
            with transaction.atomic():
                client, names = world.client(role), names_for(row, world, campaign)
                _, before = world.archive.changes()
                response, text = send(client, row, names)
                changes, after = world.archive.changes()
                transaction.set_rollback(True)
            assert outcome(response) in expected(row, role, campaign), (role, campaign, text[-600:])
            if role in OUTSIDERS:
                assert not [t for c, t in TITLES.items() if c != PUBLIC and t in text]
            if outcome(response) != row.status:
                assert after == before, f"{role} was refused, but stored {changes[-1]}"
            if after != before or (row.prepare and row.method != "GET"):
                world.restore_archive()


@pytest.mark.parametrize("row", [row for row in ROWS if "{campaign}" in row.path], ids=str)
def test_a_hidden_campaign_answers_as_an_absent_one_does(row, world):
    names = names_for(row, world, PRIVATE)
    for role in OUTSIDERS:
        answers = []
        for campaign in (PRIVATE, "tow-nothing"):
            response, text = send(world.client(role), row, names | {"campaign": campaign})
            plain = re.sub(r"[A-Za-z0-9]{64}", "CSRF", text).replace(campaign, "ID")
            answers.append((response.status_code, plain))
        assert answers[0] == answers[1]


def routes_of(patterns, prefix=""):
    for pattern in patterns:
        route = prefix + str(pattern.pattern).removeprefix("^")
        if isinstance(pattern, URLResolver):
            yield from routes_of(pattern.url_patterns, route)
        else:
            yield route


def address_of(row):
    """With a stand-in of the right type for each name."""
    path = row.path.partition("?")[0]
    names = re.findall(r"\{(\w+)\}", path)
    for stand_ins in itertools.product(("1", uuid.uuid4()), repeat=len(names)):
        address = filled(path, dict(zip(names, stand_ins, strict=True)))
        try:
            return address, resolve(address).route.removeprefix("^")
        except Resolver404:
            continue
    raise AssertionError(f"No route matches {row}.")


def test_every_route_has_a_row():
    covered = {address_of(row)[1] for row in ROWS}
    assert set(routes_of(get_resolver().url_patterns)) - covered == set()


def test_every_operation_of_the_api_has_a_row():
    def shape(route):
        return re.sub(r"<[^>]*>|\{[^}]*\}", "*", route).lstrip("/")

    covered = {(row.method, shape(address_of(row)[1])) for row in ROWS}
    paths = api.get_openapi_schema()["paths"]
    declared = {(method.upper(), shape(path)) for path in paths for method in paths[path]}
    assert declared - covered == set()


def test_every_page_that_takes_a_post_has_a_row_for_it(world):
    pages = {route: address for address, route in map(address_of, ROWS) if "api/" not in route}
    covered = {address_of(row)[1] for row in ROWS if row.method == "POST"}
    others = (address for route, address in pages.items() if route not in covered)
    assert [address for address in others if world.client().post(address).status_code != 405] == []
