"""Arranges tables for, and draws, the large_river and residence_time notebooks."""
