# The chance of a nonconforming sample on each side, by direct integration.
reference_chances <- function(chart, ...) {
  moments <- reference_moments(skewed_process, rough_gauge, chart$n, ...)
  design <- as.data.frame(chart)
  mapply(reference_tail, design$limit, list(moments), design$side == "lower")
}

expect_run_length <- function(chart, make_chain) {
  shift <- ratio_shift(1.1, rho = 0.1, delta_y = -0.3)
  h <- as.data.frame(chart)$h
  in_control <- make_chain(reference_chances(chart), h)
  shifted <- make_chain(reference_chances(chart, 1.1, 0.1, -0.3), h)
  for (state in states) {
    expected <- reference_run_length(shifted, in_control, state, 600)
    table <- run_length(chart, shift, state)
    expect_close(arl(chart, shift, state), expected$arl, 1e-10)
    expect_close(
      c(table$arl, table$sdrl), c(expected$arl, expected$sdrl), 1e-10
    )
    expect_close(run_length_cdf(chart, 1:600, shift, state), expected$cdf, 1e-9)
    testthat::expect_equal(
      c(table$q5, table$q50, table$q95),
      colSums(outer(expected$cdf, c(0.05, 0.5, 0.95), "<")) + 1
    )
  }
}

skewed_chart <- function(...) {
  quietly(ratio_chart(skewed_process, rough_gauge, n = 3, ...))
}

test_that("Synthetic run lengths match the paper's matrix in all states", {
  for (h in c(1, 2, 7, 40)) {
    chart <- skewed_chart(shift = 1.1, scheme = scheme_synthetic(h))
    expect_run_length(chart, reference_synthetic)
  }
})

test_that("a pair's joint run length matches the product chain", {
  chart <- skewed_chart(shift = 1.3, side = "both")
  expect_false(anyDuplicated(as.data.frame(chart)$h) > 0)
  expect_run_length(chart, reference_pair)
})

test_that("Shewhart run lengths are geometric", {
  for (side in c("upper", "both")) {
    chart <- skewed_chart(side = side, scheme = scheme_shewhart())
    p <- sum(reference_chances(chart, 1.2))
    for (state in states) {
      expect_close(
        unlist(run_length(chart, 1.2, state)[-1]),
        c(1 / p, sqrt(1 - p) / p, qgeom(c(0.05, 0.5, 0.95), p) + 1), 1e-10
      )
    }
  }
})

test_that("the closed forms equal the chain solver", {
  withr::local_seed(1)
  for (i in 1:40) {
    chart <- ratio_chart(
      battery_process,
      n = 2, side = "lower", scheme = scheme_synthetic(sample(300, 1)),
      arl0 = 10^runif(1, 0.5, 8), state = sample(states, 1)
    )
    tau <- c(1, runif(5, 0.95, 1.03))
    expect_close(run_length(chart, tau)$arl, arl(chart, tau), 1e-10)
  }
})

test_that("an ARL of 1e30 and beyond is right to 8 digits", {
  tau <- c(1.022, 1.04, 1.06)
  law <- observed_process(battery_process, battery_gauge, tau)
  p <- paper_cdf(
    as.data.frame(battery_chart)$limit, law$ratio, law$cv_x / sqrt(5),
    law$cv_y / sqrt(5), law$rho
  )
  # With h = 2 the zero-state ARL is 1 / (p^2 (2 - p)), and the run is
  # geometric.
  expected <- 1 / (p^2 * (2 - p))
  expect_gt(min(expected), 1e30)
  for (state in states) {
    table <- run_length(battery_chart, tau, state)
    expect_close(arl(battery_chart, tau, state), expected, 1e-9)
    expect_close(c(table$arl, table$sdrl), rep(expected, 2), 1e-9)
    expect_close(table$q50, log(2) * expected, 1e-9)
  }
  expect_close(run_length_cdf(battery_chart, 1, tau), p, 1e-9)
})

test_that("no run length is negative or NaN, however extreme the shift", {
  tau <- c(1e-6, 0.5, 0.9, 1.07, 1.08, 1.09, 1.2, 1e6)
  for (state in states) {
    table <- as.matrix(run_length(battery_chart, tau, state)[-1])
    expect_true(all(table >= 0))
    expect_true(all(arl(battery_chart, tau, state) >= 1))
  }
  expect_identical(arl(battery_chart, c(0.5, 2)), c(1, Inf))
  expect_identical(run_length_cdf(battery_chart, c(0, 1e20), 2), c(0, 0))
})

test_that("a nearly certain signal keeps its small standard deviation", {
  law <- observed_process(battery_process, battery_gauge, 0.97)
  q <- pratio(
    as.data.frame(battery_chart)$limit, law$ratio, law$cv_x / sqrt(5),
    law$cv_y / sqrt(5), law$rho,
    lower.tail = FALSE
  )
  # With chance q the run takes two samples rather than one.
  expect_close(run_length(battery_chart, 0.97)$sdrl, sqrt(q), 1e-9)
})

test_that("the EARL is the integral, even when the ARL falls in a sliver", {
  for (cv in c(0.2, 0.01, 1e-3, 1e-6)) {
    process <- ratio_process(1, cv, cv, 0.5)
    chart <- ratio_chart(
      process,
      n = 5, side = "lower", scheme = scheme_synthetic(4)
    )
    breaks <- 1 - c(0.1 * 2^(0:-25), 0)
    area <- mapply(function(from, to) {
      integrate(function(tau) arl(chart, tau), from, to, rel.tol = 1e-9)$value
    }, breaks[-27], breaks[-1])
    expect_close(
      earl(chart, ratio_shift(range = c(0.9, 1))), sum(area) / 0.1, 1e-7
    )
  }
  expect_close(
    earl(battery_chart, c(0.99, 0.995)),
    mean(arl(battery_chart, c(0.99, 0.995))),
    1e-15
  )
})

test_that("run lengths agree with raw readings, in and out of control", {
  skip_on_cran()
  for (side in c("upper", "both")) {
    chart <- skewed_chart(shift = 1.2, side = side, arl0 = 50)
    for (shift in list(1, ratio_shift(1.15, rho = 0, delta_y = 0.5))) {
      runs <- raw_run_lengths(chart, skewed_process, rough_gauge, shift, 1e5, 2)
      expect_mean(runs, arl(chart, shift))
      expect_mean(runs <= 10, run_length_cdf(chart, 10, shift))
    }
  }
})

test_that("several t and tau give a matrix", {
  values <- run_length_cdf(battery_chart, c(5, 1, 3), c(1, 0.995))
  expect_identical(dim(values), c(3L, 2L))
  expect_identical(values[2, 2], run_length_cdf(battery_chart, 1, 0.995))
  expect_named(
    run_length(battery_chart, probs = 0.025), c("tau", "arl", "sdrl", "q2.5")
  )
})
