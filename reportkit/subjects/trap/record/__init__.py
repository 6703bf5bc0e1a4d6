"""The estimates as results, with their ids, flags and input rows."""
