# Prints the CPU seconds that one peer takes for the whole network. glmnet's are extrapolated from UNITS.
# Usage: Rscript peers.R PEER FOLDER N_SAMPLES N_PENALTIES UNITS...
arguments <- commandArgs(trailingOnly = TRUE)
read <- function(name) readBin(file.path(arguments[2], name), "double", file.size(file.path(arguments[2], name)) / 8)
x <- matrix(read("samples"), nrow = as.integer(arguments[3]))
folds <- read("folds")
n_penalties <- as.integer(arguments[4])
units <- as.integer(arguments[-(1:4)])
cpu_seconds <- function(work) sum(system.time(work)[1:2])

if (arguments[1] == "glmnet") {
  suppressMessages(library(glmnet))
  fit <- function(unit) {
    cv.glmnet(x[, -unit], x[, unit], foldid = folds, nlambda = n_penalties, lambda.min.ratio = 0.01, standardize = FALSE)
  }
  invisible(fit(units[1]))  # The first call loads code.
  cat(cpu_seconds(for (unit in units) fit(unit)) / length(units) * ncol(x))
} else {
  suppressMessages(library(huge))
  cat(cpu_seconds(huge(x, method = "mb", nlambda = n_penalties, verbose = FALSE)))
}
