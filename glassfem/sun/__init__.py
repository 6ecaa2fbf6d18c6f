"""Weather, the sun's position, irradiance on the pane and cast shadows.

`weather_files` or `design_days` give a `Weather` of whole hours. `sampling` interpolates it to any moment,
`exposure` turns that into the light and air on a pane, and `shadows` and `lips` give the shaded area.

Import from the modules themselves. `solar`, `design_days` and the readers of weather files load pvlib, which
is slow, while `obstructions` and `orientation` do not.
"""
