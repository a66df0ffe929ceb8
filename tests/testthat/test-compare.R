test_that("each scheme is tuned to the same in-control ARL in each state", {
  comparison <- compare_charts(
    battery_process, battery_gauge, 5, 0.998,
    at = c(1, 0.998)
  )
  expect_named(comparison, c("scheme", "state", "tau", "arl", "gap"))
  expect_close(comparison$arl[comparison$tau == 1], rep(200, 10), 1e-8)
  steady <- ratio_chart(
    battery_process, battery_gauge, 5, 0.998,
    state = "conditional"
  )
  expect_equal(
    subset(comparison, scheme == "Synthetic" & state == "conditional")$arl[2],
    arl(steady, 0.998)
  )
  expect_true(draws(autoplot(comparison)))
})

test_that("the plot of a short run says that run lengths are cut off", {
  compared <- function(...) {
    compare_charts(battery_process, NULL, 5, 0.99, scheme_shewhart(), ...)
  }
  for (at in list(0.99, c(0.99, 0.995))) {
    plot <- autoplot(compared(at = at, horizon = 20, alpha = 0.05))
    expect_match(plot$labels$caption, "cut off.* 20 samples counts as 21")
    expect_true(draws(plot))
  }
  expect_null(autoplot(compared())$labels$caption)
})

test_that("the print names the winner, whichever it is", {
  comparison <- compare_charts(battery_process, battery_gauge, 5, 0.99)
  expect_snapshot(comparison)
  expect_true(draws(autoplot(comparison)))
  range <- ratio_shift(range = c(0.995, 1))
  own <- list(old = scheme_shewhart(), scheme_ewma(0.1))
  expect_output(
    print(compare_charts(battery_process, NULL, 5, range, own)),
    "EWMA, lambda 0.1 is quickest.*old takes"
  )
  expect_refused(
    compare_charts(battery_process, NULL, 5, 0.99, list(1)), "`schemes`"
  )
})

test_that("the two-sided chart is ARL-biased, and a one-sided one is not", {
  comparison <- compare_charts(
    ratio_process(1, 0.2, 0.2), NULL, 1, 1.1,
    list(
      shared = scheme_synthetic(shared_crl = TRUE), pair = scheme_synthetic()
    ),
    state = "zero", at = seq(0.9, 1.2, by = 0.01)
  )
  arls <- split(comparison$arl, comparison$scheme)
  expect_close(c(arls$shared[11], arls$pair[11]), c(200, 200), 1e-8)
  expect_gt(max(arls$shared), 210)
  upper <- ratio_chart(ratio_process(1, 0.2, 0.2), n = 1, shift = 1.1)
  expect_false(is.unsorted(-arl(upper, seq(1, 1.2, by = 0.01))))
})

test_that("plans are the cheapest of all those that reach the target", {
  all <- ratio_study(
    expand.grid(n = 1:30, m = 1:6),
    ratio = 0.95, cv_x = 0.01, cv_y = 0.01, rho = 0.8, eta_x = 1, tau = 0.99
  )
  all <- all[all$arl1 <= 1.5, ]
  for (costs in list(c(10, 1), c(0.1, 1))) {
    plans <- plan_sampling(
      battery_process, ratio_gauge(1), 0.99, 1.5, costs[1], costs[2],
      m_max = 6
    )
    expect_named(plans, c("n", "m", "cost", "arl1"))
    expect_equal(plans$cost[1], min(all$n * (costs[1] + all$m * costs[2])))
    expect_equal(plans$n[order(plans$m)], as.vector(tapply(all$n, all$m, min)))
    expect_false(is.unsorted(plans$cost))
  }
  expect_output(print(plans), "Cheapest: \\d+ units with 1 reading")
})

test_that("a target out of reach is reported", {
  plan <- function(...) {
    plan_sampling(battery_process, battery_gauge, 0.999, 1.1, 1, 1, ...)
  }
  expect_refused(plan(n_max = 10), "No plan.*10 units")
  expect_refused(plan(sheme = scheme_ewma()), "\"scheme\"")
})

test_that("sizes at which a scheme has no design are passed over", {
  plans <- plan_sampling(
    battery_process, ratio_gauge(1), 0.99, 2, 10, 1,
    scheme = scheme_cusum(0.005), m_max = 3
  )
  expect_identical(c(plans$n[1], plans$m[1]), c(7, 3))
  expect_refused(
    plan_sampling(
      battery_process, NULL, 0.99, 2, 1, 1,
      state = "none", m_max = 1
    ), "`state`"
  )
  expect_refused(
    compare_charts(
      battery_process, NULL, 5, 0.99, list(wide = scheme_cusum(1))
    ), "the chart for: wide"
  )
})

test_that("the real gap between false alarms is shown, and can be made equal", {
  skip_on_cran()
  compare <- function(...) {
    compare_charts(
      battery_process, battery_gauge, 5, 0.99,
      list(scheme_synthetic(), scheme_cusum()), ...,
      state = "conditional"
    )
  }
  chart <- function(...) {
    quietly(ratio_chart(
      battery_process, battery_gauge, 5, 0.99,
      state = "conditional", ...
    ))
  }
  raw_gaps <- function(chart) {
    raw_run_lengths(chart, battery_process, battery_gauge, 1, 2e5, 1)
  }
  expect_identical(round(compare()$gap), c(136, 200))
  expect_mean(raw_gaps(chart()), compare()$gap[1])
  equal <- compare(gap = 200)
  expect_close(equal$gap, c(200, 200), 1e-8)
  expect_mean(raw_gaps(chart(gap = 200)), 200)
  delays <- vapply(1:100, function(h) {
    arl(chart(gap = 200, scheme = scheme_synthetic(h)), 0.99)
  }, 0)
  expect_close(equal$arl[1], min(delays), 1e-9)
})
