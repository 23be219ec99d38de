"""A weather file or service, as one checked Weather. Internal."""
