"""The sentences, tables and figures of the trap chapters. Nothing here records a result."""
