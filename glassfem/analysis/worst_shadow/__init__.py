"""The search for the shadow that is the worst for a pane."""
