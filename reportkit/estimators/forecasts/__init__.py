"""Preseason forecasts: the methods, their hindcasts, and what follows from their errors."""
