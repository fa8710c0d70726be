"""Campaigns, runs, versions and fixity, on OCFL."""
