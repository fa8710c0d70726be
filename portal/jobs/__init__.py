"""Work that is too long or too risky for a web process."""
