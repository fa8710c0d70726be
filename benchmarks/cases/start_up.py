"""``tankbook --help`` against importing numpy."""

import sys
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import Bench
from benchmarks.measuring import TANKBOOK, command, in_turns, require
from benchmarks.table import Row, Target
from tankbook.cli import COMMANDS


def run(bench: Bench) -> Iterator[Row]:
    lines = (*TANKBOOK, "--help"), (sys.executable, "-c", "import numpy")
    ours, theirs = in_turns(bench.rounds(11), *(partial(command, *line) for line in lines))
    require(set(COMMANDS) <= set(ours.answer.split()), "the help lists every command")
    yield Row("`tankbook --help`", '`python -c "import numpy"`', ours, theirs, Target(2))
