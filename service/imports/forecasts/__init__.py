"""Forecast files from modelling hubs, as demand."""
