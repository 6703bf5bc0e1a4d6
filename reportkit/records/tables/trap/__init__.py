"""Tables for partial-capture juvenile traps."""
