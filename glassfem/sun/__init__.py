"""Weather, the sun's position, irradiance on the pane and cast shadows.

Import from the modules themselves. Only `readers` and `design_days` load pvlib and pandas, and
`obstructions` and `orientation` need numpy alone.
"""
