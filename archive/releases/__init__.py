"""Releases: frozen, numbered and citable lists of run versions."""
