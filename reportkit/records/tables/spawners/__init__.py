"""Tables for spawning ground surveys."""
