"""What holds the edge of the glass: the simple frame types, and cross-sections that are solved."""
