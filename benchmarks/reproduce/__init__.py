"""The studies of Basciftci, Yu and Shen, run again: `python -m benchmarks.reproduce`."""
