"""Each notebook's settings, tables and checks."""
