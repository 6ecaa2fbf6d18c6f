"""Pane schedules: each row is a variant of a base case, solved on all cores or on a cluster."""
