"""A small writer and reader of OCFL 1.1, whose commits are whole or absent."""
