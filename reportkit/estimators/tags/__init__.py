"""Estimators for marked and tagged fish."""
