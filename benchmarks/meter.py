"""``meter.py FILE COMMAND...`` runs a command, and writes its seconds and peak bytes to FILE.

A process starts with the peak memory of its parent, so the parent has to be as small as this.
"""

import os
import signal
import sys
import time

if __name__ == "__main__":
    began = time.perf_counter()
    child = os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ)
    signal.signal(signal.SIGTERM, lambda number, _: os.kill(child, number))
    _, status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - began
    with open(sys.argv[1], "w") as file:  # noqa: PTH123
        print(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), file=file)
    sys.exit(os.waitstatus_to_exitcode(status))
