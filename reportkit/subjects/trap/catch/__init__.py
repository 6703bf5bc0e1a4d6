"""From the rows of the catch to the catch of one class of fish."""
