import shutil
from unittest import mock

import pytest
from django.db import OperationalError
from django.http import FileResponse, HttpResponse

from portal import index
from portal.headers import protective_headers
from tests.portal.support.synthetic import PRIVATE

LINKS = f"/api/v1/campaigns/{PRIVATE}/links"
JSON = {"content_type": "application/json"}


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "code"),
    [
        ("GET", "/api/v1/nothing", "", 404, "not-found"),
        ("GET", "/api/v1/", "", 404, "not-found"),
        ("GET", "/api/v1/campaigns?page=0", "", 422, "bad-value"),
        ("GET", f"/api/v1/campaigns?page={10**30}", "", 422, "bad-value"),
        ("DELETE", f"/api/v1/campaigns/{PRIVATE}/roles/%00", "", 404, "not-found"),
        ("PATCH", "/api/v1/campaigns", "", 405, "wrong-method"),
        ("POST", LINKS, "{", 400, "bad-request"),
        ("POST", LINKS, '{"label": "a", "day": 3}', 422, "bad-value"),
        ("POST", LINKS, '{"label": "a\\u0000"}', 422, "bad-value"),
        ("POST", LINKS, '{"label": "a\\ud800"}', 422, "bad-value"),
        ("DELETE", f"{LINKS}/{10**30}", "", 404, "not-found"),
    ],
)
def test_every_error_of_the_api_has_one_shape(world, method, path, body, status, code):
    response = world.script("owner").generic(method, path, body, **JSON)
    (finding,) = response.json()["findings"]
    assert (response.status_code, finding["severity"], finding["code"]) == (status, "error", code)


@pytest.mark.parametrize("path", ["/", "/api/v1/campaigns"])
def test_a_fault_shows_nothing_of_itself(world, path):
    client = world.client("owner", raise_request_exception=False)
    with mock.patch.object(index, "catch_up", side_effect=RuntimeError("a private detail")):
        response = client.get(path)
    assert response.status_code == 500
    assert "Tell an administrator" in response.text
    assert "a private detail" not in response.text


def test_a_browser_that_follows_a_link_into_the_api_gets_a_page(world):
    browser = world.client(headers={"Accept": "text/html,application/xhtml+xml,*/*;q=0.8"})
    assert "<h1>Not found</h1>" in browser.get(f"/api/v1/campaigns/{PRIVATE}/sharing").text


def test_an_unknown_host_is_told_which_setting_admits_it(world):
    response = world.client().get("/", headers={"Host": "other.example.org"})
    assert response.status_code == 400
    assert "TANKBOOK_ALLOWED_HOSTS" in response.text


def test_a_cookie_alone_changes_nothing(world):
    client = world.client("owner", enforce_csrf_checks=True)
    assert client.post(LINKS, {"label": "a"}, **JSON).status_code == 403
    assert "form has expired" in client.post("/account/tokens/", {"name": "a"}).text
    client.get("/account/")
    headers = {"X-CSRFToken": client.cookies["csrftoken"].value}
    assert client.post(LINKS, {"label": "a"}, headers=headers, **JSON).status_code == 201


def test_pages_run_only_the_sites_own_scripts(world):
    response = world.client().get("/")
    assert "script-src 'self';" in response["Content-Security-Policy"]
    assert "unsafe" not in response["Content-Security-Policy"]
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "private" in response["Cache-Control"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: FileResponse([b"<script></script>"], content_type="text/html"),
        lambda: HttpResponse("<svg/>", content_type="image/svg+xml"),
        lambda: HttpResponse("<p>", headers={"Content-Disposition": "inline"}),
    ],
)
def test_a_file_cannot_run_as_a_page(make):
    assert "sandbox" in protective_headers(lambda request: make())(None)["Content-Security-Policy"]


def test_health_fails_without_the_database_or_the_archive(world):
    client = world.client()
    index.catch_up()
    assert client.get("/healthz").json() == {"status": "ok", "database": True, "archive": True}
    with mock.patch("django.db.models.QuerySet.exists", side_effect=OperationalError):
        assert client.get("/healthz").status_code == 503
    shutil.rmtree(world.home.archive)
    client.get("/")
    assert client.get("/healthz").json()["archive"] is False


def test_a_nul_that_is_typed_reaches_no_view(world):
    client = world.client("owner")
    made = client.post(f"/campaigns/{PRIVATE}/sharing/links/", {"label": "Ac\0me", "days": "3\0"})
    assert "The link for Acme." in made.text
    assert client.get("/api/v1/campaigns", {"page_size": "\0" + "1"}).status_code == 200
