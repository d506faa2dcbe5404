"""Compounds, their pure-component data and a model, as one object."""
