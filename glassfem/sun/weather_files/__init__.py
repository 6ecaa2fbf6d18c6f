"""Reading weather files, as they are downloaded, into a checked year of hours."""
