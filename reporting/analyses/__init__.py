"""One module for each analysis. `reporting.catalogue` finds them."""
