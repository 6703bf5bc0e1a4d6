"""Tables for genetic stock identification."""
