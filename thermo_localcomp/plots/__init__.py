"""Pictures. No thermodynamics."""
