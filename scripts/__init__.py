"""Development tools that the Makefile runs. They are not installed."""
