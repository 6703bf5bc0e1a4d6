"""A joint model of the daily run and the trap's efficiency: see docs/methods/smoothed.md."""
