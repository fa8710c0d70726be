"""Taking in a deposit: from files as a lab keeps them to versions in the archive."""
