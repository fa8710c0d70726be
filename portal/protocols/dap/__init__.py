"""The part of OPeNDAP (DAP 2.0) that a run needs: arrays and scalars, and slices of them."""
