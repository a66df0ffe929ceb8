# The designs that slowest.R sweeps, on fits to 200 samples of simulated plants.
source("tests/testthat/helper-plants.R")

fits <- withr::with_seed(1, lapply(
  plants[c("normal", "root", "ar2", "all_three")],
  function(plant) plant_fit(plant(200))
))
schemes <- list(
  Shewhart = scheme_shewhart(), Synthetic = scheme_synthetic(),
  `2-of-3` = scheme_runs(), EWMA = scheme_ewma(), CUSUM = scheme_cusum(),
  `Synthetic-2-of-3` = scheme_synthetic(base = scheme_runs()),
  `Synthetic-EWMA` = scheme_synthetic(base = scheme_ewma()),
  `Synthetic-CUSUM` = scheme_synthetic(base = scheme_cusum())
)
samplings <- list(
  fixed = NULL, intervals = sampling_vsi(0.1, 1.9), sizes = sampling_vss(2, 10)
)

# The shift is a drop of one standard deviation, or a `range` of 0.5 to 3.
design_case <- function(scheme, side, state, plant, sampling, range,
                        guarantee, fit = fits[[plant]]) {
  n <- if (sampling == "sizes") 5 else fit$n
  plain <- ratio_chart(fit, n = n, side = "lower", scheme = scheme_shewhart())
  sd <- 1 - plain$shift$tau
  suppressMessages(ratio_chart(
    fit,
    n = n, side = side, scheme = schemes[[scheme]], state = state,
    shift = if (range) ratio_shift(range = 1 - c(3, 0.5) * sd) else 1 - sd,
    sampling = samplings[[sampling]], guarantee = if (guarantee) 0.9
  ))
}

spc_ewma <- function(...) {
  optimize(function(lambda) {
    spc::xewma.arl(lambda, spc::xewma.crit(lambda, 200, ...), 1, ...)
  }, c(0.05, 1))$objective
}
