"""Thin plates out of their plane: bending, buckling, and large deflection with sealed gas between them."""
