"""Share out a run's jobs among local processes or a Dask cluster."""
