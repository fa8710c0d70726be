"""One module or package for each format. `formats.reading` finds them."""
