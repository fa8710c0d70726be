"""Text as labs save it: encodings, line ends, gzip, numbers, dates and tables."""
