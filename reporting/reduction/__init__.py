"""Data reduction: from runs and equations to results with their uncertainty."""
