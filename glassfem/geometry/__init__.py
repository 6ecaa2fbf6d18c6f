"""Outlines, bites, meshing, and the import of drawings and meshes."""
