test_that("between and within_ar widen a normal mean as the textbooks say", {
  process <- ratio_process(1, 0.01, 1e-13, between = 0.004, within_ar = 0.6)
  for (n in c(1, 4, 50)) {
    sd <- sqrt(0.01^2 * mean(toeplitz(0.6^(1:n - 1))) + 0.004^2)
    chart <- ratio_chart(
      process,
      n = n, side = "upper", scheme = scheme_shewhart()
    )
    expect_close(as.data.frame(chart)$limit - 1, qnorm(0.995) * sd, 1e-8)
  }
  expect_output(print(process), "CV of\\s+0.4%.*correlate by\\s+0.6")
})

test_that("run lengths of dependent units agree with raw readings", {
  step <- matrix(c(0.5, -0.2, 0.3, 0.1), 2)
  process <- ratio_process(2, 0.15, 0.1, 0.3, between = 0.05, within_ar = step)
  chart <- ratio_chart(process, rough_gauge, 4, 1.2, arl0 = 30)
  for (shift in list(1, ratio_shift(1.1, rho = -0.2, delta_y = 1))) {
    expect_mean(
      raw_run_lengths(chart, process, rough_gauge, shift, 4e4, 1),
      arl(chart, shift)
    )
  }
  data <- simulate_readings(process, rough_gauge, 9, 2e4, seed = 2)
  plain <- ratio_chart(
    process, rough_gauge, 4, 1.2,
    scheme = scheme_shewhart(), arl0 = 30
  )
  alarms <- signals(monitor(plain, data, x, y, sample, unit))$sample
  expect_mean(diff(c(0, alarms)), 30)

  chart <- ratio_chart(
    process, n = 4, shift = 1.2, sampling = sampling_vss(2, 9)
  )
  expect_mean(simulate(chart, 5000, 1, 1.2)$run_length, arl(chart, 1.2))
})

test_that("simulated units follow the VAR(1) that was stated", {
  step <- matrix(c(0.5, -0.2, 0.3, 0.1), 2)
  process <- ratio_process(2, 0.15, 0.1, 0.3, within_ar = step)
  data <- simulate_readings(process, n = 3, samples = 3e4, seed = 1)
  units <- lapply(split(data[c("x", "y")], data$unit), scale)
  expect_lt(max(abs(t(qr.solve(units[[2]], units[[3]])) - step)), 0.02)
  last <- data[data$unit == 3, ]
  expect_close(c(sd(last$x), sd(last$y)), c(0.3, 0.1), 0.02)
})

test_that("an impossible dependence is refused", {
  stated <- function(...) ratio_process(1, 0.01, 0.01, 0.9, ...)
  expect_refused(stated(within_ar = diag(c(0.9, -0.9))), "No stationary")
  expect_refused(stated(within_ar = 1), "strictly between")
  expect_refused(stated(between = -1), "between 0 and 10")
})
