"""The sentences, tables and figures of the spawning ground chapters."""
