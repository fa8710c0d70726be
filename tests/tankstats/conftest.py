"""Published cases, and simulated records whose true statistics are known."""

import json

import numpy as np
import pytest
from scipy import signal


@pytest.fixture(scope="session")
def published(shared):
    """A case of ``reference/cases.json`` by name: its inputs, expected values and tolerance."""
    cases = json.loads((shared / "reference/cases.json").read_text(encoding="utf-8"))["cases"]
    by_name = {case["name"]: case for case in cases}

    def find(name):
        case = by_name[name]
        inputs = dict(case["inputs"])
        if "file" in inputs:
            inputs["x"] = np.loadtxt(
                shared / "reference" / inputs["file"], skiprows=1, delimiter=","
            )
        return inputs, case["expected"], case["tolerance"]

    return find


@pytest.fixture(scope="session")
def simulated():
    """Steady records of zero mean and unit variance at 100 Hz, a row each."""
    filters = {
        "white": ([1], [1]),
        "ar-0.9": ([1], [1, -0.9]),
        "ar-0.98": ([1], [1, -0.98]),
        "band-2-10": signal.butter(4, [2, 10], "band", fs=100),
        "band-4-5": signal.butter(2, [4, 5], "band", fs=100),
    }

    def records(kind, count, length=2000):
        noise = np.random.default_rng(2010).normal(size=(count, length + 500))
        filtered = signal.lfilter(*filters[kind], noise)[:, 500:]
        return filtered / filtered.std()

    return records


@pytest.fixture(scope="session")
def sea(shared):
    """Times and elevations of WAFO's sea record."""
    return np.loadtxt(shared / "data/wafo-sea/sea.dat", unpack=True)


@pytest.fixture(scope="session")
def flume(shared):
    """The columns of an NTNU flume run, by heading."""

    def columns(run):
        path = shared / f"data/ntnu-flume/{run}.csv"
        headings = path.read_text(encoding="utf-8").partition("\n")[0].split(",")
        return dict(zip(headings, np.loadtxt(path, delimiter=",", skiprows=1).T, strict=True))

    return columns
