"""``pandas_script.py FOLDER OUTPUT DIALECT`` converts each CSV file to compressed NetCDF."""

import sys
from pathlib import Path

import pandas as pd

DIALECTS = {
    "plain": {},
    "german": {"sep": ";", "decimal": ","},
    "spaces": {"sep": r"\s+"},
    "timestamps": {"parse_dates": ["time"]},
}

if __name__ == "__main__":
    folder, output, dialect = sys.argv[1:]
    for path in Path(folder).glob("*.csv"):
        table = pd.read_csv(path, **DIALECTS[dialect])
        table.columns = [heading.partition("[")[0] for heading in table]
        dataset = table.set_index("time").to_xarray()
        encoding = {name: {"zlib": True, "complevel": 1} for name in dataset}
        dataset.to_netcdf(Path(output, f"{path.stem}.nc"), encoding=encoding)
