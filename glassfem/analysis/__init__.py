"""Joins loads, mesh, solvers and checks, and returns frozen results."""
