short <- function(scheme, side = "upper", ...) {
  quietly(ratio_chart(
    skewed_process, rough_gauge, 4, 1.15, side, scheme, ...,
    horizon = 20
  ))
}

# Each run's length from raw readings, with a miss counted as horizon + 1.
truncated_runs <- function(chart, shift, runs = 4000) {
  size <- chart$horizon
  data <- simulate_readings(
    chart$process, chart$gauge, chart$n, runs * size, shift,
    seed = 1
  )
  data$run <- (data$sample - 1) %/% size + 1
  found <- signals(monitor(chart, data, "x", "y", "sample", "unit", by = "run"))
  first <- found[!duplicated(found$group), ]
  replace(rep(size + 1, runs), first$group, (first$sample - 1) %% size + 1)
}

test_that("a Shewhart chart has the textbook short run", {
  chart <- ratio_chart(
    normal_process,
    n = 1, shift = 1.01, scheme = scheme_shewhart(), horizon = 30, alpha = 0.05
  )
  limit <- qnorm(0.95^(1 / 30))
  expect_close(chart$design$limit, 1 + 0.01 * limit, 1e-10)
  miss <- pnorm(limit - 0:2)
  truncated <- function(horizon) (1 - miss^(horizon + 1)) / (1 - miss)
  expect_close(arl(chart, 1 + 0.01 * 0:2), truncated(30), 1e-9)
  for (horizon in c(1, 1e6, Inf)) {
    expect_close(
      arl(chart, 1 + 0.01 * 0:2, horizon = horizon), truncated(horizon), 1e-8
    )
  }
})

test_that("an EWMA's truncated ARL is the sum of spc's survival function", {
  skip_if_not_installed("spc")
  chart <- ratio_chart(
    normal_process,
    n = 1, side = "upper", scheme = scheme_ewma(0.2), limit = 1 + 0.025 / 3
  )
  for (mu in c(0, 0.5, 2)) {
    expect_close(
      arl(chart, 1 + 0.01 * mu, horizon = 40),
      1 + sum(spc::xewma.sf(0.2, 2.5, mu, 40, sided = "one")), 1e-8
    )
  }
})

for (name in names(scheme_table)) {
  scheme <- scheme_table[[name]]$scheme
  test_that(paste(name, "meets a short run's promise on raw readings"), {
    for (side in c("upper", "both")) {
      expect_close(arl(short(scheme, side, arl0 = 19)), 19, 1e-8)
      chart <- short(scheme, side, alpha = 0.1)
      expect_close(run_length_cdf(chart, 20), 0.1, 1e-8)
    }
    expect_mean(truncated_runs(chart, 1) <= 20, 0.1)
    expect_mean(truncated_runs(chart, 1.15), arl(chart, 1.15))
  })
}

test_that("the tuning is for the truncated ARL", {
  delay <- function(scheme) arl(short(scheme, alpha = 0.02), 1.15)
  others <- vapply(seq(0.05, 0.6, 0.05), function(l) delay(scheme_ewma(l)), 0)
  expect_lte(delay(scheme_ewma()), min(others))
  others <- vapply(1:25, function(h) delay(scheme_synthetic(h)), 0)
  expect_close(delay(scheme_synthetic()), min(others), 1e-9)
})

test_that("a tiny alpha, a long horizon and a joint chart are met", {
  design <- function(...) {
    quietly(ratio_chart(battery_process, n = 5, scheme = scheme_cusum(), ...))
  }
  rare <- design(horizon = 50, alpha = 1e-8)
  expect_close(run_length_cdf(rare, 50), 1e-8, 1e-7)
  expect_close(arl(design(horizon = 1e5, arl0 = 200)), 200, 1e-8)
  joint <- design(horizon = 15, alpha = 0.2, watch = c("ratio", "spread"))
  expect_close(run_length_cdf(joint, 15), 0.2, 1e-7)
  expect_mean(truncated_runs(joint, 1), arl(joint))
})

test_that("short runs print, plot, compare and go into a study", {
  chart <- short(scheme_ewma(), alpha = 0.05)
  expect_output(
    print(summary(chart)), "run of 20 samples is 5%.*counting none as 21"
  )
  expect_true(draws(autoplot(chart)))
  expect_identical(run_length(chart, 1.1)$truncated_arl, arl(chart, 1.1))
  study <- ratio_study(
    data.frame(alpha = c(0.05, NA), arl0 = 19), scheme_ewma(),
    cv_x = 0.1, cv_y = 0.1, n = 4, tau = 1.1, horizon = 20
  )
  design <- function(f, ...) {
    f(ratio_process(1, 0.1, 0.1), n = 4, shift = 1.1, ..., horizon = 20)
  }
  expect_equal(study$arl1, c(
    arl(design(ratio_chart, scheme = scheme_ewma(), alpha = 0.05), 1.1),
    arl(design(ratio_chart, scheme = scheme_ewma(), arl0 = 19), 1.1)
  ))
  comparison <- design(compare_charts, alpha = 0.05, state = "zero")
  expect_equal(comparison$arl[comparison$scheme == "EWMA"], study$arl1[1])
  expect_output(print(comparison), "ARL. in a run of 20.*cut off")
})

test_that("a run that outlasts its horizon is warned of, once", {
  chart <- short(scheme_shewhart(), alpha = 0.05)
  data <- simulate_readings(skewed_process, NULL, 4, 30, seed = 1)
  result <- monitor(chart, data[data$sample <= 20, ], x, y, sample)
  expect_warned(
    result <- monitor(result, data[data$sample %in% 21:25, ]), "runs of 20"
  )
  expect_no_warning(monitor(result, data[data$sample > 25, ]))
})

test_that("promises that cannot be kept are refused", {
  shewhart <- scheme_shewhart()
  expect_refused(short(shewhart), "below 21, so it cannot be `arl0` = 200")
  expect_refused(short(shewhart, arl0 = 19, alpha = 0.1), "Give one of them")
  expect_refused(short(shewhart, gap = 19), "`gap` with `horizon`")
  expect_refused(ratio_chart(battery_process, n = 5, alpha = 0.1), "`horizon`")
  expect_refused(
    ratio_chart(
      battery_process,
      n = 5, shift = 0.99, scheme = scheme_runs(3, 4), horizon = 2, alpha = 0.1
    ),
    "`alpha` = 0.1 cannot be reached"
  )
  expect_refused(arl(battery_chart, horizon = 2.5), "`horizon`")
})
