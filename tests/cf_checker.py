"""The IOOS compliance checker's verdict on NetCDF files."""

import json
import subprocess
import sys
from pathlib import Path


def cf_errors(paths, report):
    """For each of `paths`, its errors against CF 1.11. The checker writes to `report`."""
    checker = Path(sys.executable).with_name("compliance-checker")
    command = [checker, "--test=cf:1.11", "--format=json_new", f"--output={report}", *paths]
    subprocess.run(command, capture_output=True, check=False)
    results = [json.loads(report.read_text())[str(path)]["cf:1.11"] for path in paths]
    assert all(each["possible_points"] > 50 for each in results)
    return [
        [text for check in each["high_priorities"] for text in check["msgs"]] for each in results
    ]
