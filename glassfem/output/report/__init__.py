"""report.html, with its drawings and the arithmetic of each check."""
