"""Settings and tables of the built-in notebooks. Each module is named for one and has `KIND`."""
