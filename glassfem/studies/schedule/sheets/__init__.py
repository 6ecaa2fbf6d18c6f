"""The lines and cells of a schedule's CSV or XLSX file, and its header."""
