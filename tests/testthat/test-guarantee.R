test_that("nine in ten guaranteed charts reach arl0; half of plain ones do", {
  process <- ratio_process(0.95, 0.05, 0.08, 0.6)
  scheme <- scheme_synthetic(h = 3)
  true_arl <- function(chart) {
    arl(ratio_chart(
      process, battery_gauge, 5,
      side = "lower", scheme = scheme, limit = as.data.frame(chart)$limit
    ))
  }
  arls <- vapply(1:1000, function(seed) {
    data <- simulate_readings(process, battery_gauge, 5, 25, seed = seed)
    fit <- suppressWarnings(
      fit_process(data, x, y, sample), "ratiochart_warning"
    )
    design <- function(...) ratio_chart(fit, shift = 0.95, scheme = scheme, ...)
    c(true_arl(design()), true_arl(design(guarantee = 0.9)))
  }, numeric(2))
  expect_lt(abs(mean(arls[1, ] < 200) - 0.5), 0.06)
  expect_lt(abs(mean(arls[1, ] < 100) - 0.2), 0.06)
  expect_gte(mean(arls[2, ] >= 200), 0.87)
  expect_lte(mean(arls[2, ] >= 200), 0.93)
})

test_that("for a normal ratio the widening is a noncentral t tolerance limit", {
  data <- simulate_readings(normal_process, NULL, 5, 25, seed = 1)
  fit <- fit_process(data, x, y, sample)
  chart <- ratio_chart(
    fit,
    side = "upper", scheme = scheme_shewhart(), guarantee = 0.9
  )
  sd <- prod(coef(fit)[c("ratio", "cv_x")]) / sqrt(5)
  width <- (as.data.frame(chart)$limit - coef(fit)[["ratio"]]) / sd
  # 2,000 resamples give the coverage a standard error of 0.007.
  expect_lt(abs(pt(5 * width, 100, ncp = 5 * qnorm(0.995)) - 0.9), 0.02)
})

test_that("a guarantee is repeatable, and its summary shows the cost", {
  fit <- fit_process(battery[1:50, ], recyclable, total, sample)
  withr::local_seed(1)
  before <- .Random.seed
  chart <- ratio_chart(fit, shift = 0.99, guarantee = 0.9)
  expect_identical(.Random.seed, before)
  expect_identical(ratio_chart(fit, shift = 0.99, guarantee = 0.9), chart)
  cost <- summary(chart)$guarantee
  expect_close(
    cost$without, arl(ratio_chart(fit, shift = 0.99), cost$tau), 1e-12
  )
  expect_true(all(cost$with > cost$without))
  expect_output(print(summary(chart)), "90% confidence.*without and with")
  expect_refused(
    ratio_chart(battery_process, n = 5, guarantee = 0.9), "fit_process"
  )
})
