"""Finding runs by words, facets and ranges of their conditions."""
