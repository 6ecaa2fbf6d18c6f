"""Reading and writing DXF drawings."""
