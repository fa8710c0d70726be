"""Keeping an archive for decades: checks, their log, copies, repair and backups."""
