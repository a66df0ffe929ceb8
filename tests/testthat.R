library(testthat)
library(ratiochart)

test_check("ratiochart")
