"""From a model and new measurements to ranked targets, p-values and calls. `detector` is the way in."""
