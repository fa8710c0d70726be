"""Forms for the description of a campaign and the metadata of a run."""
