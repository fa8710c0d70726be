"""What documents say: tables, sentences and diagrams, derived from the archive."""
