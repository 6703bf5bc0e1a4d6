"""Users' files, read into checked, typed tables that remember file and row."""
