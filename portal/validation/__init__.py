"""Comparing an uploaded simulation with a campaign, for anyone who may see that."""
