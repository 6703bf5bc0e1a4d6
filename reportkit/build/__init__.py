"""Decide what is stale, run it with papermill, keep editions."""
