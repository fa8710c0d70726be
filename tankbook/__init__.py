"""Tankbook."""
