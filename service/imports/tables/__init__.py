"""One reader for every table that is imported, however it was saved."""
