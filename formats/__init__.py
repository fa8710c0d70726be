"""Readers and writers, units, the metadata models and the CF profile."""
