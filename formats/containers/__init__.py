"""Binary files that other people's libraries parse: TDMS, MATLAB, HDF5 and NetCDF.

A damaged file can crash or hang those libraries, so they run in a process of their own. Readers
import only `isolation`; each format's module has ``opened(path, hints)``, which runs in `worker`.
"""
