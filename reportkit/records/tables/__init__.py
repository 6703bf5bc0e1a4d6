"""The tables that chapters read. Each module lists its own in `TABLES`."""
