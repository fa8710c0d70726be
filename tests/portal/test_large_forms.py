import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.files.uploadhandler import TemporaryFileUploadHandler

from tests.portal.support.synthetic import PRIVATE, PUBLIC

CSRF = "x" * 32


@pytest.fixture
def post(world, settings, monkeypatch):
    """Sends a form that is too large for memory; gives the status, and whether it reached disk."""
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 1000
    spooled, new_file = [], TemporaryFileUploadHandler.new_file
    monkeypatch.setattr(
        TemporaryFileUploadHandler, "new_file", lambda *given: spooled.append(new_file(*given))
    )

    def send(role, url, size=2000):
        client = world.client(role, enforce_csrf_checks=True)
        client.cookies[settings.CSRF_COOKIE_NAME] = CSRF
        file = SimpleUploadedFile("a.csv", b"1" * size)
        response = client.post(url, {"file": file}, headers={"X-CSRFToken": CSRF})
        return response.status_code, bool(spooled)

    return send


@pytest.mark.parametrize(
    ("role", "url", "status"),
    [
        ("anonymous", "/sign-in/", 413),
        ("anonymous", f"/api/v1/campaigns/{PUBLIC}/runs", 401),
        ("outsider", f"/api/v1/campaigns/{PRIVATE}/runs", 404),
        ("outsider", f"/api/v1/campaigns/{PRIVATE}/validations", 404),
        ("reader", f"/api/v1/campaigns/{PRIVATE}/runs", 403),
        ("reader", f"/campaigns/{PRIVATE}/edit/attachments/", 403),
    ],
)
def test_files_that_will_be_refused_never_reach_the_disk(post, role, url, status):
    assert post(role, url) == (status, False)


def test_a_reader_may_send_only_as_much_as_a_comparison_takes(world, post):
    world.configure(validation_megabytes=1)
    url = f"/api/v1/campaigns/{PRIVATE}/validations"
    assert post("reader", url, size=2 << 20) == (413, False)
    assert post("reader", url) == (422, True)


def test_an_editors_files_are_taken(post):
    assert post("editor", f"/api/v1/campaigns/{PRIVATE}/runs") == (202, True)
