"""Reports, run sheets and data descriptions: building, issuing and checking them."""
