"""The environment of peers whose own requirements must not meet Tankbook's."""

import os
import sys
from pathlib import Path

from benchmarks.measuring import ROOT, command

REQUIREMENTS = ("mhkit[wave]==1.1.2",)


def python() -> Path:
    """That of the environment which TANKBOOK_PEERS names; else of one that is made once."""
    if named := os.environ.get("TANKBOOK_PEERS"):
        return Path(named).absolute() / "bin" / "python"
    folder = ROOT / ".venv-peers"
    interpreter, mark = folder / "bin" / "python", folder / "installed"
    if not mark.exists() or tuple(mark.read_text().split()) != REQUIREMENTS:
        command(sys.executable, "-m", "venv", folder)
        command(interpreter, "-m", "pip", "install", *REQUIREMENTS)
        mark.write_text("\n".join(REQUIREMENTS))
    return interpreter
