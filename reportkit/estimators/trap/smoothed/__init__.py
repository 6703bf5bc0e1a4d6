"""A joint model of the daily run and the trap's efficiency: see docs/methods/trap-smoothed.md.

These modules import `scipy` alone, whose parts then load when first used, so that a chapter with
the stratified model does not wait for them.
"""
