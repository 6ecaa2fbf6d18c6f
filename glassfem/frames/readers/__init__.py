"""Frame sections from the files of other programs: DXF drawings and THERM models."""
