"""Checking every pane of a schedule, on all cores or on a cluster, so that an interrupted run can resume."""
