"""The pages, and the fragments that they load."""
