"""The local page of `glassfem serve`. It holds no engineering: it edits a case and shows the result."""
