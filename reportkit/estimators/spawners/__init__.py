"""Estimators for spawning ground surveys."""
