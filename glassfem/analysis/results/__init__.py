"""The frozen result of a solve, and its reason, warnings and JSON record."""
