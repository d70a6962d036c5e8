"""Getting runs done: in worker processes of this machine, or of a Dask cluster."""
