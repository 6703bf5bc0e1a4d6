"""Estimators for results across years."""
