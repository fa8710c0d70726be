"""Distributions fitted to a sample or a histogram, and how well they fit (Mathewson, 1955)."""
