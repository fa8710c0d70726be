"""The tutorial, followed to the letter."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

TUTORIAL = Path(__file__).parents[2] / "docs/guides/tutorial.md"
BLOCK = re.compile(r"^```(?:sh|\{code-block\} \w+\n:caption: (\S+)\n)\n(.*?)^```", re.M | re.S)


def test_the_tutorial_leads_from_files_to_a_report(cli, tmp_path, monkeypatch):
    steps = [
        f"printf %s {shlex.quote(text)} > {file}" if file else text
        for file, text in BLOCK.findall(TUTORIAL.read_text(encoding="utf-8"))
    ]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = ["bash", "-e", "-c", "\n".join(steps)]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True)

    assert (tmp_path / "tow.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setenv("TANKBOOK_HOME", str(tmp_path / "practice"))
    found = json.loads(cli("analyze", "results", "tow", "--json").stdout)["values"]["results"]["CD"]
    assert len(found["conditions"]) == 2
    for condition in found["conditions"]:
        assert condition["value"] == pytest.approx(0.9, abs=condition["U"])
