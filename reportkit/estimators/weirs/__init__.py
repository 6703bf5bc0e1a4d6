"""Estimators for weirs, ladders and counters."""
