"""UNIFAC group tables, and structure to groups."""
