# Runs the tests that draw plots or use workers again, with the newest ggplot2
# and future from the configured repository. They are installed in the given
# folder. Run tools/test.R first, to install the package.
source("tools/setup.R")
library <- commandArgs(trailingOnly = TRUE)[1]
dir.create(library, showWarnings = FALSE)
invisible(writable_library())
.libPaths(c(library, .libPaths()))
Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))

packages <- c("ggplot2", "future")
choose_repository()
newest <- available.packages()[packages, "Version"]
install_missing(sprintf("%s (>= %s)", packages, newest))
cat("With", toString(paste(packages, newest)), "\n")

files <- list.files("tests/testthat", "^test-", full.names = TRUE)
uses_them <- vapply(files, function(file) {
  any(grepl("plot|ratio_report|future", readLines(file)))
}, NA)
names <- gsub("^test-|[.]R$", "", basename(files[uses_them]))
run_tests(sprintf("^(%s)$", paste(names, collapse = "|")))
