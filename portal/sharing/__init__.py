"""Sharing a campaign: roles, visibility and secret links."""
