"""Bringing data in: campaigns, uploads and deposits."""
