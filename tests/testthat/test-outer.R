test_that("an outer limit counts in arl0, for every scheme", {
  skip_on_cran()
  for (case in scheme_table[c(2, 4, 8, 9, 12)]) {
    for (side in c("upper", "both")) {
      chart <- quietly(ratio_chart(
        skewed_process, rough_gauge, 6, 1.1, side, case$scheme,
        arl0 = 40, outer = 2.6
      ))
      expect_close(arl(chart), 40, 1e-8)
      for (tau in c(1, 1.15)) {
        expect_mean(
          raw_run_lengths(chart, skewed_process, rough_gauge, tau, 2e4, 1),
          arl(chart, tau)
        )
      }
    }
  }
})

test_that("a Synthetic chart with an outer limit has its closed-form ARL", {
  chart <- ratio_chart(
    normal_process,
    n = 1, side = "upper", scheme = scheme_synthetic(4), limit = 1.02,
    outer = 3.2
  )
  expect_close(as.data.frame(chart)$outer, 1.032, 1e-12)
  shift <- c(0, 1, 3)
  p <- pnorm(shift - 2)
  late <- (1 - p)^4 * (1 - pnorm(shift - 3.2) / p)
  expect_close(arl(chart, 1 + shift / 100), 1 / (p * (1 - late)), 1e-9)
  table <- monitor_ratios(chart, c(rep(1, 9), 1.03, rep(1, 9), 1.033, 0.5))
  expect_identical(which(table$signal), 20L)
})

test_that("a CUSUM with an outer limit has 8 digits, against Brook and Evans", {
  # The limit, the allowance and the outer limit all fall on the cells' edges.
  by_cells <- function(per_sd, shift) {
    levels <- c(0, (seq_len(4 * per_sd) - 0.5) / per_sd)
    edges <- c(-Inf, seq(0, 4, by = 1 / per_sd))
    below <- pnorm(pmin(outer(-levels, edges, `+`) + 0.5, 2.5) - shift)
    solve(diag(length(levels)) - t(diff(t(below))), rep(1, length(levels)))[1]
  }
  chart <- ratio_chart(
    normal_process,
    n = 1, side = "upper", scheme = scheme_cusum(0.005), limit = 0.04,
    outer = 2.5
  )
  for (shift in c(0, 1)) {
    coarse <- vapply(c(40, 80, 160), by_cells, 0, shift)
    expect_close(
      arl(chart, 1 + shift / 100), sum(coarse * c(1, -20, 64)) / 45, 1e-7
    )
  }
})

test_that("so has one with variable sizes, which jumps at its warning limit", {
  # The next sample is four times the first one's size above a level of 1.5,
  # and a quarter of it below.
  by_cells <- function(per_sd, shift) {
    levels <- c(0, 0, (seq_len(4 * per_sd) - 0.5) / per_sd)
    seen <- shift * c(1, ifelse(levels[-1] > 1.5, 2, 0.5))
    edges <- c(-Inf, -Inf, seq(0, 4, by = 1 / per_sd))
    below <- pnorm(pmin(outer(-levels, edges, `+`) + 0.5, 2.5) - seen)
    solve(diag(length(levels)) - t(diff(t(below))), rep(1, length(levels)))[1]
  }
  chart <- ratio_chart(
    normal_process,
    n = 4, side = "upper", scheme = scheme_cusum(0.0025), arl0 = 100,
    outer = 2.5, sampling = sampling_vss(1, 16)
  )
  chart$design[c("limit", "warning")] <- list(0.02, 0.0075)
  for (shift in c(0, 0.4, 1)) {
    coarse <- vapply(c(40, 80, 160), by_cells, 0, shift)
    expect_close(
      arl(chart, 1 + shift / 200), sum(coarse * c(1, -20, 64)) / 45, 1e-7
    )
  }
  wide <- ratio_chart(
    ratio_process(1, 0.02, 0.03, 0.4),
    n = 5, shift = 1.01, scheme = scheme_ewma(0.05), outer = 3.5,
    sampling = sampling_vss(4, 20)
  )
  table <- run_length(wide, c(1, 1.004))
  expect_close(table$arl[1], 200, 1e-8)
  expect_mean(simulate(wide, 1e4, 1, 1.004)$run_length, table$arl[2])
})

test_that("an outer limit serves adaptive sampling and several ratios", {
  for (sampling in list(sampling_vsi(0.1, 1.9), sampling_vss(2, 12))) {
    chart <- ratio_chart(
      battery_process,
      n = 5, shift = 0.995, sampling = sampling, outer = 3,
      state = "conditional"
    )
    runs <- simulate(chart, 5000, 1, 0.995, 100, false_alarm = "discard")
    found <- run_length(chart, 0.995)
    expect_mean(runs$run_length, found$arl)
    expect_mean(runs[[2]], found[[7]])
  }
  mix <- ratio_process(
    mean = c(a = 60, b = 25, c = 15), cov = diag(3) / 25,
    numerator = list(b = c(b = 1), c = c(c = 1)), denominator = c(a = 1)
  )
  chart <- ratio_chart(mix, n = 5, shift = 0.99, arl0 = 50, outer = 2.5)
  expect_close(chart$design$outer, qchisq(pnorm(2.5), 2), 1e-10)
  expect_mean(simulate(chart, 3000, 1)$run_length, 50)
})

test_that("an outer limit that alone gives too many alarms is refused", {
  expect_refused(
    ratio_chart(battery_process, n = 5, shift = 0.99, outer = 2.5),
    "every 161 samples.*at least 2.8"
  )
})

test_that("limits that real readings cannot meet come with a warning", {
  shewhart <- function(cv_x, cv_y, n = 1) {
    quietly(ratio_chart(
      ratio_process(1, cv_x, cv_y),
      n = n, side = "lower", scheme = scheme_shewhart()
    ))
  }
  # pnorm(-1 / 0.35) is 1 in 468.
  expect_warned(shewhart(0.05, 0.35), "negative in 1 sample of 470")
  expect_warned(shewhart(0.5, 0.01), "No positive ratio can reach")
  expect_no_warning(shewhart(0.5, 0.35, n = 5))
})
