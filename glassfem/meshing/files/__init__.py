"""Reading and writing mesh files: Gmsh, Abaqus and VTK."""
