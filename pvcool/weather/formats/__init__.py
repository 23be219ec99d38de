"""A reader for each weather format. Internal."""
