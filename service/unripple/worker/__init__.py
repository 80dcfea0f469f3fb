"""Claims jobs from the store and runs them, on this machine's cores or on a Dask cluster."""
