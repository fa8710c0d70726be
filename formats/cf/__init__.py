"""The CF profile: how a run is laid out in ``run.nc``."""
