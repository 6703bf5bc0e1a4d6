"""Tables for weirs, ladders and counters."""
