"""The tables of open deposits."""
