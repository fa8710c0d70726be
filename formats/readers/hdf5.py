"""HDF5 that is neither MATLAB's nor, as far as its first bytes show, NetCDF."""

from functools import partial

from formats.containers.isolation import read_isolated
from formats.readers import matlab, netcdf
from formats.readers.reader import Reader

_OFFSETS = (0, *(512 << doubling for doubling in range(7)))
"""Where the format may begin, after a block of the user's own."""


def recognises(head: bytes) -> bool:
    is_hdf5 = any(head.startswith(netcdf.HDF5_SIGNATURE, offset) for offset in _OFFSETS)
    return is_hdf5 and not matlab.recognises(head) and not netcdf.recognises(head)


READER = Reader("hdf5", "HDF5", recognises, partial(read_isolated, "hdf5"))
