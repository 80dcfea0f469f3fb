"""Named tables in, named answers and warnings out. Routes, worker tasks and the estimator only translate."""
