import logging
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from archive.home import Home
from archive.releases import registry
from formats.findings import RefusalError
from portal.environment import PREFIX, Environment, kept_secret_key
from portal.logs import Discreet
from tests.portal.support.live import ROOT, environment

HTTPS = "https://tank.example.org"


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"TANKBOOK_WORKERS": "many"}, 'TANKBOOK_WORKERS: "many" is not a whole number'),
        ({"TANKBOOK_URL": "tank.example.org"}, "begins with https://"),
        ({"TANKBOOK_URL": f"{HTTPS}/tankbook"}, "with no path"),
        ({"TANKBOOK_URL": HTTPS, "TANKBOOK_DEBUG": "1"}, "shows private data"),
        ({"TANKBOOK_SECRET_KEY": "hunter2"}, "50 random characters"),
        ({"TANKBOOK_MAIL_URL": "smtp://localhost"}, "needs TANKBOOK_URL"),
        ({"TANKBOOK_DATABASE_URL": "mysql://me:hunter2@localhost"}, "begins with postgresql://"),
        ({"TANKBOOK_DATABASE_URL": "postgresql://me:hunter2/x@localhost"}, "%2F"),
    ],
)
def test_a_bad_setting_is_explained_without_showing_a_secret(variables, message):
    with pytest.raises(RefusalError, match=message) as raised:
        Environment.read(variables)
    assert "hunter2" not in str(raised.value)


def test_each_home_generates_one_key_of_its_own(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        (key,) = set(pool.map(kept_secret_key, [Home(tmp_path)] * 8))
    (file,) = tmp_path.iterdir()
    assert file.stat().st_mode & 0o077 == 0
    file.unlink()
    assert kept_secret_key(Home(tmp_path)) != key
    file.write_text("")
    with pytest.raises(RefusalError, match="key is empty"):
        kept_secret_key(Home(tmp_path))


def test_djangos_deployment_check_is_clean_and_the_migrations_are_complete(home):
    script = (
        "from portal.startup import set_up; from django.core.management import call_command as run;"
        "set_up(); run('check', deploy=True, fail_level='DEBUG'); run('makemigrations', check=True)"
    )
    variables = environment(home, TANKBOOK_URL=HTTPS)
    done = subprocess.run(
        [sys.executable, "-c", script], env=variables, cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "no issues (0 silenced)" in done.stdout


def test_the_manual_lists_every_setting_and_no_other():
    manual = (ROOT / "docs/reference/settings.md").read_text()
    listed = set(re.findall(r"^\| `(TANKBOOK_\w+)`", manual, re.MULTILINE))
    declared = {PREFIX + name.upper() for name in Environment.model_fields}
    assert listed == declared | {"TANKBOOK_HOME", "TANKBOOK_USER", *registry.SETTINGS.values()}


def test_the_log_names_no_secret_address():
    record = logging.makeLogRecord({"msg": "Error: /s/tbl_abc/ in /campaigns/s/runs/"})
    assert Discreet().format(record) == "Error: /s/… in /campaigns/s/runs/"
