"""Against moto's S3 server on loopback, with made-up keys."""

import os
import shutil
import sys

import pytest
import s3fs

from tests import servers
from tests.deposits import contents, flip_a_bit


@pytest.fixture
def bucket(tmp_path, monkeypatch):
    port = servers.free_port()
    for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_"))]:
        monkeypatch.delenv(name)
    settings = {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "AWS_ACCESS_KEY_ID": "made-up",
        "AWS_SECRET_ACCESS_KEY": "made-up",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "no_proxy": "127.0.0.1",
    }
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    serve = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port]
    with servers.running(serve, tmp_path, "Running on"):
        client = s3fs.S3FileSystem(endpoint_url=settings["AWS_ENDPOINT_URL"])
        client.mkdir("tank")
        yield client


def test_a_bucket_holds_a_replica_that_repairs(archive, run_folder, bucket, cli):
    good = contents(archive.home.archive)
    assert "cannot be written" in cli("replicate", "s3://absent/copy", status=1).stderr
    cli("replicate", "s3://tank/copy")
    flip_a_bit(run_folder / "v1/content/run.nc")
    cli("replicate", status=1)
    held = bucket.cat(bucket.find("tank/copy"))
    assert held == {f"tank/copy/{name.as_posix()}": data for name, data in good.items()}
    shutil.rmtree(archive.store.folder("urn:tankbook:tow/r2"))
    cli("verify", "--repair")
    assert contents(archive.home.archive) == good
