"""The results as one page. Internal."""
