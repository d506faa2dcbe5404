"""Stability, flashes, saturation points and the data of phase diagrams."""
