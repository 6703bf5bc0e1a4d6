"""The report in a browser, rebuilt whenever one of its files is saved."""
