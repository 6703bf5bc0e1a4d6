"""The sentences, tables and figures of the weir chapters."""
