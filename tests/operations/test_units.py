import re
import subprocess
import sys

from portal.environment import PREFIX, Environment
from tankbook.cli import tankbook
from tests import servers
from tests.portal.support.live import ROOT

UNITS = sorted((ROOT / "deploy").glob("tankbook-*"))


def test_systemd_finds_no_fault_in_the_units(tmp_path):
    for unit in UNITS:
        text = unit.read_text().replace("/opt/tankbook/.venv", sys.prefix)
        (tmp_path / unit.name).write_text(text)
    verify = [servers.program("systemd-analyze"), "verify", "--man=no", *tmp_path.glob("tank*")]
    done = subprocess.run(verify, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "tankbook" not in done.stderr  # Of a misspelt key it only warns.


def test_the_units_commands_and_settings_exist():
    commands = re.findall(r"bin/tankbook (.*)", "".join(unit.read_text() for unit in UNITS))
    assert len(commands) == 3
    for name, *arguments in map(str.split, commands):
        tankbook.get_command(None, name).make_context(name, arguments)
    given = dict(re.findall(r"^#?(\w+)=(.*)", (ROOT / "deploy/tankbook.env").read_text(), re.M))
    known = {PREFIX + name.upper() for name in (*Environment.model_fields, "home")}
    assert given.keys() <= known
    assert Environment.read({k: v for k, v in given.items() if "_URL" not in k}).nginx_downloads
