"""Statistics of flow fields, for all nodes at once and a few frames at a time.

Vectors lie over (component, frame, row, column), and one that is not valid is NaN throughout.
"""
