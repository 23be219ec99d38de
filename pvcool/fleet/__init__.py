"""Batches, the result cache, dask and netCDF. Internal."""
