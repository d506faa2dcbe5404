"""Activity-coefficient models for `thermo`."""
