"""What the analyses of distributions, correlation and duration read, tabulate and say."""
