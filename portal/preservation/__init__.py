"""Audits by the clock, their page for administrators, and the database's part in a backup."""
