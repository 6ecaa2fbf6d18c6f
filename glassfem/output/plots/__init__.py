"""Pictures: contours, charts, the animation and the interactive window."""
