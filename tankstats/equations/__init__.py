"""Data-reduction equations: parsed, checked, differentiated and typeset, and never executed."""
