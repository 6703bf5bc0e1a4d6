"""Tables for marked and tagged fish."""
