"""The strength checks: plain functions of stress, one file a method. Stresses are in pascals."""
