"""Many Lasso regressions on one shared design.

From the top: `cross_validation` picks penalties, `batch` solves a block of units at given penalties, and
`design`, `screening`, `active_set`, `cholesky` and `products` do the arithmetic, in compiled code.
"""
