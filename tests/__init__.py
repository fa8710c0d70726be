"""A package, so that `tests` is this folder even where a dependency installs one of its own."""
