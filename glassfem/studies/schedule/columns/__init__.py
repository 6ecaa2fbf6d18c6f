"""What each column of a schedule means, and the values in its cells."""
