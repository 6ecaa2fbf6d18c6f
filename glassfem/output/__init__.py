"""Summary, result files, plots and the report. Heavy libraries are imported only by the modules that draw."""
