"""The Django site, its HTTP API and its jobs."""
