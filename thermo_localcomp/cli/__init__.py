"""The command line. No thermodynamics."""
