"""The catalogue of analyses, their figures, and the reports."""
