"""Data files, and writing a run's folder whole."""
