"""The panes out of their plane: sun, cavity pressure, wind and weight together, after the flat solve."""
