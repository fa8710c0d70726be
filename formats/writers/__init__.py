"""Exports: a run in the forms that people open in their own tools."""
