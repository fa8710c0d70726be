"""What users would run in place of Tankbook. Nothing here imports it."""
