"""Stability, flash, saturation points and diagram data."""
