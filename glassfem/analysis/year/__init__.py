"""A year of weather: screen every hour, march through those that matter, and check the worst."""
