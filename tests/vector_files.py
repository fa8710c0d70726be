"""Small synthetic PIV files and deposits."""

import numpy as np

X, Y = np.array([0.0, 1.5, 3.0, 4.5]), np.array([-2.0, -1.0, 0.0])

CAMPAIGN = """\
id: piv
title: Synthetic vector maps
facility: {name: Tank, timezone: UTC}
run_defaults: {start: "2025", process: PIV, operator: unknown, software: unknown, computer: unknown}
"""


def nodes(number=0, x=X, y=Y):
    """x, y, u, v of each node, from the top row down. u tells the frame, and v the node."""
    return [(a, b, number + 0.5, 10 * a + b + 0.25) for b in y[::-1] for a in x]


def lines(rows, separator=" "):
    return "".join(separator.join(f"{value:.6f}" for value in row) + "\n" for row in rows)


def insight(number=0, x=X, units=("mm", "m/s")):
    at, speed = units
    return (
        f'TITLE="a" VARIABLES="X {at}", "Y {at}", "U {speed}", "V {speed}", "CHC", '
        f"ZONE I={len(x)}, J={len(Y)}, F=POINT\n"
    ) + lines([(*row, 1) for row in nodes(number, x)], ", ")


def write_frames(folder, numbers, **options):
    folder.mkdir(parents=True, exist_ok=True)
    for number in numbers:
        (folder / f"f{number}.vec").write_text(insight(number, **options))
    return sorted(folder.glob("f*.vec"))


def write_deposit(folder, log=None, more=""):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "campaign.yaml").write_text(CAMPAIGN + more)
    if log:
        (folder / "runs.csv").write_text(log)
    return folder
