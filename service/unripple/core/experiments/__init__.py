"""Judge the conditions of an experiment: `layout` says which sample is what, and `designs` compares them."""
