"""Arrays in, arrays out, no I/O: light, air, water, cooling and the solvers. Internal."""
