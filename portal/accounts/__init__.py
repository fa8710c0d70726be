"""Accounts: signing in, invitations, passwords and tokens."""
