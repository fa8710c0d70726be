"""NetCDF, classic or version 4."""

from functools import partial

from formats.containers.isolation import read_isolated
from formats.readers.reader import Reader

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def recognises(head: bytes) -> bool:
    is_version_4 = head.startswith(HDF5_SIGNATURE) and b"_NCProperties" in head
    return is_version_4 or head.startswith((b"CDF\1", b"CDF\2", b"CDF\5"))


READER = Reader("netcdf", "NetCDF", recognises, partial(read_isolated, "netcdf"))
