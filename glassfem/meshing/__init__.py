"""From an outline to a mesh of triangles, graded towards every line where the temperature changes."""
