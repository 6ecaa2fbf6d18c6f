"""A frame's cross-section: how it is described, fitted to a glazing unit, meshed and solved.

In a section, x runs from the glass's edge towards the middle of the pane, and z runs from the outdoor face
of the outer pane towards the room. Both are in metres.
"""
