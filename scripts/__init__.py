"""Development tools, for the Makefile, the tests and the benchmarks. They are not installed."""
