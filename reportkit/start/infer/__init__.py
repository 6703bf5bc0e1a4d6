"""A first report.yaml, inferred from the headings and values of a program's own files."""
