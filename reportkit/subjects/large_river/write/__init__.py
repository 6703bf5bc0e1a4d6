"""The sentences, tables and figures of the large-river chapters."""
