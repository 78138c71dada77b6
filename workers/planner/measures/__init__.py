"""Measures of risk. An approach is one rule from scenario costs to worst-case weights."""
