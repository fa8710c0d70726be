"""Simulated results, set against those of a campaign."""
