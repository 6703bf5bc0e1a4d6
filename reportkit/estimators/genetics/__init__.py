"""Estimators for genetic stock identification."""
