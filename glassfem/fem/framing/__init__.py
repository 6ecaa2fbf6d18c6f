"""A frame along the edges of the plates, and the equations that join the two."""
