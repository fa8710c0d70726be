"""One module for each subcommand of `tankbook`."""
