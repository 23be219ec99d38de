"""A config and a sites table, as one validated, frozen Study. Internal."""
