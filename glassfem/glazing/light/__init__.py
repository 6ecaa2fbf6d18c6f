"""Sunlight in the layers of a unit: against angle, wavelength and depth."""
