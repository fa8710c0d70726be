"""Installs the wheel in a clean environment, and runs the demo and the portal from it."""

import os
import re
import subprocess
import sys
import tempfile
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]


def install(folder):
    uv = [sys.executable, "-m", "uv", "--quiet"]
    subprocess.run([*uv, "build", "--wheel", "--out-dir", folder, ROOT], check=True)
    venv.create(folder / "environment")
    into = ["--python", folder / "environment", "--constraint", ROOT / "constraints.txt"]
    subprocess.run([*uv, "pip", "install", *into, *folder.glob("*.whl")], check=True)
    return folder / "environment/bin/tankbook"


def fetched(address):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as answer:
        return answer.read().decode()


def check(folder):
    tankbook = install(folder)
    outside = {"cwd": folder, "env": os.environ | {"TANKBOOK_HOME": str(folder / "demo")}}
    demo = [tankbook, "demo", "--no-serve", "--home", folder / "demo"]
    subprocess.run(demo, check=True, stdout=subprocess.DEVNULL, cwd=folder)
    assert next((folder / "demo").rglob("*.pdf")).read_bytes().startswith(b"%PDF")
    serve = [tankbook, "serve", "--port", "0"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True, **outside) as server:
        try:
            addresses = (re.search(r"http://[\w.]+:\d+", line) for line in server.stdout)
            site = next(filter(None, addresses))[0]
            page = fetched(f"{site}/campaigns/synthetic-resistance/runs/run003/")
            assets = re.findall(r'(?:src|href)="(/static/[^"]+)"', page)
            assert any("plotly" in asset for asset in assets), assets
            assert all(fetched(site + asset) for asset in assets)
        finally:
            server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(scratch))
