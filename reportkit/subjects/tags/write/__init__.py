"""The sentences, tables and figures of the tag chapters."""
