# Lints all R code. The package must be installed, so that names resolve.
library(ratiochart)
invisible(testthat::source_test_helpers("tests/testthat", env = globalenv()))

lints <- c(
  lintr::lint_package(),
  unlist(lapply(c("tools", "bench"), lintr::lint_dir), recursive = FALSE)
)
for (lint in lints) print(lint)
cat(length(lints), "lints\n")
quit(status = as.integer(length(lints) > 0))
