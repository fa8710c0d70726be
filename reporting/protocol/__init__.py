"""The EquiMar checklist for a campaign."""
