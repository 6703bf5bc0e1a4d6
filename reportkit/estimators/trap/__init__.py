"""Estimators for partial-capture juvenile traps."""
