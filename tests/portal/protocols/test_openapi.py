import os
import subprocess
import sys
from pathlib import Path

from tests.portal.explore.editing import describe
from tests.portal.support import synthetic
from tests.portal.support.publishing import Direct, release

CONFIGURATION = """
[parameters]
"path.campaign" = "fuzzed"
"path.run" = "r1"
"path.number" = 1
"""
OPTIONS = r"""
--checks not_a_server_error --phases fuzzing --seed 1 --max-examples 4 --no-shrink
--max-redirects 0 --header Prefer:wait=0 --generation-database none
--generation-with-security-parameters false --suppress-health-check all
--exclude-path-regex (report|description|run-sheet)\.\{ending\}$
"""
"""Documents are left out: each query would have a PDF built, for other tests to wait behind."""


def test_schemathesis_finds_no_server_error(live, tmp_path):
    """As a visitor with no account, so that it changes nothing that other tests rely on."""
    site = Direct(live)
    synthetic.store(site.archive, tmp_path / "deposit", "fuzzed")
    describe(site, "fuzzed", visibility="public")
    release(site, "fuzzed")
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    program = Path(sys.executable).with_name("schemathesis")
    command = [
        program,
        "run",
        f"{live.url}/api/v1/openapi.json",
        "--url",
        live.url,
        *OPTIONS.split(),
    ]
    environment = os.environ | {"NO_PROXY": "*"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr + live.log[-3000:]
    assert "passed" in done.stdout
    assert "GET /api/v1/search" not in done.stdout, "A made-up token would get nothing but 401."
