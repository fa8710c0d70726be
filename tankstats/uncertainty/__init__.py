"""Uncertainty after the GUM: from sources of error, through an equation, to x ± U."""
