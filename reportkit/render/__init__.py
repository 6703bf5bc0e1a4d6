"""Executed notebooks to one document, then to each format."""
