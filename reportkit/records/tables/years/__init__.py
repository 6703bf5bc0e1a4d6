"""Tables for results across years."""
