import subprocess
import sys

from tests.public_names import LIST, ROOT


def test_no_public_name_disappears_and_every_new_one_is_listed():
    command = [sys.executable, "-m", "tests.public_names", "--print"]
    offered = set(subprocess.check_output(command, cwd=ROOT, text=True).splitlines())
    promised = set(LIST.read_text().splitlines())
    assert sorted(promised - offered) == [], "Users' programs rely on these. Bring them back."
    assert sorted(offered - promised) == [], "To promise these, run python -m tests.public_names."
