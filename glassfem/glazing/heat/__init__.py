"""Heat flow through a unit: gases, convection, radiation, and the steady energy balance."""
