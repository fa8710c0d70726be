"""The record that a PDF carries, and computing it again."""
