"""Pane schedules: tables, as people save them, whose rows override keys of a base case."""
