"""Outlines, holes, bites and shadow patterns, and their DXF drawings."""
