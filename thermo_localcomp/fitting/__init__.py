"""Read measurements, fit parameters, report."""
