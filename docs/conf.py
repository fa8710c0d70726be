"""Sphinx settings."""

import sys
from importlib.metadata import version as installed
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

project = "Tankbook"
release = installed("tankbook")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx_click", "keys", "operations", "schemas"]
exclude_patterns = ["_build"]
default_role = "literal"
myst_enable_extensions = ["deflist", "dollarmath"]
myst_heading_anchors = 3
html_theme = "furo"
html_title = "Tankbook"
html_show_copyright = False
