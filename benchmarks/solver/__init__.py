"""Measures the solver against the extensive form and against its own targets."""
