"""From a pane's outline to a mesh that is graded towards every line where the temperature changes.

`grading.graded_mesh` is the way in. It works in two stages:

1. A first, coarse mesh comes from `grid` for a rectangle, from `files` for an imported mesh, and from
   `mesher` for any other shape. The mesher places the nodes along the lines itself, and `filling` fills the
   faces between them with the help of `delaunay`.
2. `slicing` cuts that mesh along the borders of shadows and patches, and `cutting` refines it beside them.

`budget` refuses a mesh that would be too large to solve.
"""
