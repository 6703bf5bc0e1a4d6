"""Tables for large rivers fished part time."""
