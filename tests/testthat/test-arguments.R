test_that("errors name the call, the argument and the fix", {
  expect_snapshot(error = TRUE, {
    ratio_process(0.95, cv_x = -0.2, cv_y = 0.01)
    ratio_chart(battery_process, n = 5, shfit = 0.99)
    ratio_chart(battery_process, n = 5, shift = 1.01, side = "lower")
    monitor(battery_chart, battery, x = recylable, y = total)
  })
})

test_that("bad models are refused", {
  expect_refused(ratio_process(NA, 0.1, 0.1), "`ratio`.*NA")
  expect_refused(ratio_process(1, c(0.1, 0.2), 0.1), "`cv_x`.*2 numeric values")
  expect_refused(ratio_process(1, 0.1), "`cv_y` is missing")
  expect_refused(ratio_process(1, 0.1, 0.1, rho = 1), "`rho`.*strictly")
  expect_warned(ratio_process(1, 5, 0.1), "0.01 for 1%")
  expect_refused(ratio_gauge(eta_x = -1), "`eta_x`")
  expect_refused(ratio_gauge(m = 1.5), "`m` must be a whole number")
  expect_refused(ratio_gauge(theta_y = -1), "`theta_y`")
  expect_refused(ratio_shift(), "`tau` and `range`")
  expect_refused(ratio_shift(range = c(1, 0.9)), "increasing")
  expect_refused(scheme_synthetic(h = 0), "`h`")
})

test_that("bad designs are refused", {
  design <- function(...) ratio_chart(battery_process, ...)
  expect_refused(ratio_chart(list(), n = 5), "ratio_process()")
  expect_refused(design(5), "`gauge` cannot be 5")
  expect_refused(design(), "`n` is missing")
  expect_refused(design(n = 2.5), "`n` must be a whole number")
  expect_refused(design(n = 5, arl0 = 1), "`arl0`")
  expect_refused(design(n = 5, shift = 1), "no shift")
  expect_refused(design(n = 5, side = "lowr"), "Did you mean \"lower\"")
  expect_refused(design(n = 5, state = "steady"), "\"cyclical\"")
  expect_refused(design(n = 5, scheme = scheme_synthetic), "a function")
  expect_refused(design(n = 5, side = "lower", limit = 0.9), "given `h`")
  expect_refused(
    design(n = 5, scheme = scheme_shewhart(), limit = c(1, 0.9)),
    "lower one first"
  )
  expect_refused(
    design(n = 5, shift = ratio_shift(0.9, delta_y = -200)), "zero or negative"
  )
  expect_refused(
    design(n = 5, side = "upper", arl0 = 1.5, scheme = scheme_runs(3, 4)),
    "`arl0` = 1.5 cannot be reached.*at least 3"
  )
  expect_refused(
    ratio_chart(
      ratio_process(1, 0.6, 0.6),
      n = 1, shift = 1.1, scheme = scheme_shewhart(), method = "approx"
    ),
    "method = \"exact\""
  )
  expect_refused(arl(battery_chart, ratio_shift(range = c(0.9, 1))), "earl()")
  expect_refused(run_length(battery_chart, probs = 1), "`probs`")
  expect_refused(run_length_cdf(battery_chart, 1.5), "`t`")
})

test_that("sizes that would exhaust memory or time are refused", {
  expect_refused(scheme_synthetic(h = 1e9), "10,000")
  expect_refused(simulate(battery_chart, 1e9), "`nsim`")
  expect_refused(simulate(battery_chart, 1, shift = 1.02), "samples to draw")
  expect_refused(
    simulate(battery_chart, 10, change_point = 1e5, false_alarm = "discard"),
    "samples to draw"
  )
  expect_refused(
    simulate_readings(battery_process, n = 1e5, samples = 1e5), "readings"
  )
  expect_refused(rratio(1e12, 1, 0.1, 0.1), "`n`")
  expect_refused(
    ratio_chart(battery_process, n = 5, scheme = scheme_synthetic(h = 5000)),
    "joint states"
  )
})

test_that("simple objects summarise as they print, and have no plot", {
  expect_output(print(summary(battery_gauge)), "eta 0.28")
  expect_refused(plot(battery_process), "has no plot")
})
