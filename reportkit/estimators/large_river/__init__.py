"""Estimators for large rivers fished part time."""
