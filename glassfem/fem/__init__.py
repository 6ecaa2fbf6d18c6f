"""Thermal and elastic finite elements. Knows no file and no standard."""
