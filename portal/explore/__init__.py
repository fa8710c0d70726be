"""Looking at campaigns and runs: pages, plots, analyses and downloads."""
