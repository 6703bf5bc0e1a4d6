"""Numbers in, frozen results out; one method a file."""
