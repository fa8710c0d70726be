"""Deposits, editors and plans."""

from django.core.files.uploadedfile import SimpleUploadedFile

from portal.deposit import deliveries, uploads
from portal.deposit.examination import examination_of
from portal.deposit.examining import examine
from portal.models import Job
from tests.portal.support.table import Row

DATA = b"time [s],drag [N]\n0,1\n1,2\n"
PLAN = "?factors.0.@=speed&factors.0.levels=1"
BYTES = {"content_type": "application/octet-stream"}


def open_deposit(world, campaign):
    actor = world.actor("editor")
    delivery = deliveries.begin(actor, campaign)
    (upload,) = uploads.receive_whole(actor, delivery, [SimpleUploadedFile("r9.csv", DATA)])
    return {"deposit": delivery.pk, "file": upload.pk}


def examined_deposit(world, campaign):
    names = open_deposit(world, campaign)
    delivery = deliveries.find(world.actor("editor"), names["deposit"])
    examine(world.actor("editor"), delivery)
    world.run_jobs()
    return names | {"row": examination_of(delivery).runs[0].key}


def preview_job(world, campaign):
    return {"job": Job.objects.create(kind="preview", user=world.users["editor"]).pk}


def own(method, path, status=200, prepare=open_deposit, **more):
    return Row(method, path, "self", status, prepare=prepare, **more)


def a_file(names):
    return {"file": SimpleUploadedFile("r9.csv", DATA)}


ROWS = [
    Row("GET", "/deposit/", "account"),
    Row("POST", "/deposit/", "account", 302),
    Row("GET", "/deposit/new-campaign/?copy=tow-private", "account"),
    Row("POST", "/deposit/new-campaign/", "account", 302, data={"id": "new", "title": "New"}),
    own("GET", "/deposit/{deposit}/"),
    own("POST", "/deposit/{deposit}/", data={"all:operator": "AB"}),
    own("GET", "/deposit/{deposit}/files/{row}/", prepare=examined_deposit),
    Row("GET", f"/plan/{PLAN}", "account"),
    Row("GET", f"/plan/runs.csv{PLAN}", "account"),
    Row("GET", "/campaigns/{campaign}/deposit/", "editor"),
    Row("POST", "/campaigns/{campaign}/deposit/", "editor", 302),
    Row("GET", "/campaigns/{campaign}/edit/yaml/", "editor"),
    Row("POST", "/campaigns/{campaign}/edit/report/", "editor", 302, data={"report.brief": "Why"}),
    Row("POST", "/campaigns/{campaign}/edit/report/preview/", "editor", data={"text": "Why"}),
    own("GET", "/jobs/{job}/preview/", prepare=preview_job),
    Row("GET", "/campaigns/{campaign}/runs/{run}/edit/", "editor"),
    Row(
        "POST",
        "/campaigns/{campaign}/runs/{run}/edit/",
        "editor",
        302,
        data={"action": "withdraw", "reason": "Wrong model"},
    ),
    Row("POST", "/api/v1/campaigns/{campaign}/runs", "editor", 202, data=a_file),
    Row("POST", "/api/v1/deposits", "account", 201, json={"campaign": "new"}),
    own("GET", "/api/v1/deposits/{deposit}"),
    own("DELETE", "/api/v1/deposits/{deposit}", 204),
    own("GET", "/api/v1/deposits/{deposit}/files"),
    own("POST", "/api/v1/deposits/{deposit}/files", json={"files": [{"name": "a", "size": 1}]}),
    own("PUT", "/api/v1/deposits/{deposit}/files/{file}", data=DATA, options=BYTES),
    own("DELETE", "/api/v1/deposits/{deposit}/files/{file}", 204),
    own("POST", "/api/v1/deposits/{deposit}/ingest", 202, json={}),
]
