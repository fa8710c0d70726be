"""Releases: their pages, citations, DOIs and downloads."""
