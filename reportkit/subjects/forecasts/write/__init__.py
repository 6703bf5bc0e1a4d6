"""The sentences, tables and figures of the forecast chapters."""
