# Parts of mean (200, 100), read with error sds 2 and 0.5 and biases 3 and -1.
gauge_study <- function(parts, repeats, spread = 4, seed = 1) {
  withr::local_seed(seed)
  part <- rep(seq_len(parts), rep_len(repeats, parts))
  true_x <- rnorm(parts, 200, spread)[part]
  true_y <- rnorm(parts, 100, spread)[part]
  shared <- rnorm(length(part))
  data.frame(
    part, true_x, true_y,
    x = true_x + 3 + 2 * shared,
    y = true_y - 1 + 0.5 * (0.6 * shared + 0.8 * rnorm(length(part)))
  )
}

test_that("a balanced study gives the ANOVA's variance components", {
  study <- gauge_study(10, 3)
  parts <- summary(manova(cbind(x, y) ~ factor(part), study))$SS
  error <- parts[[2]] / 20
  between <- (parts[[1]] / 9 - error) / 3
  expect_close(
    coef(fit_gauge(study, x, y, part)),
    c(sqrt(diag(error) / diag(between)), cov2cor(error)[1, 2], 0, 0), 1e-12
  )
})

test_that("an unbalanced study recovers the gauge, and its bias", {
  study <- gauge_study(6000, c(1, 2, 5))
  study$true_x[study$part %% 2 == 0] <- NA
  gauge <- fit_gauge(study, x, y, part, true_x, true_y)
  expect_named(coef(gauge), c("eta_x", "eta_y", "rho_m", "theta_x", "theta_y"))
  expect_close(coef(gauge), c(0.5, 0.125, 0.6, 0.015, -0.01), 0.04)
  expect_output(print(gauge), "16,000 readings of 6,000 parts")
})

test_that("unrepresentative parts still give a fitted process the right eta", {
  process <- ratio_process(2, 0.02, 0.02, 0.5)
  truth <- ratio_gauge(0.5, 0.25, 0.015, -0.01, rho_m = 0.6)
  data <- simulate_readings(process, truth, 5, 2000, seed = 2)
  data[c("x", "y")] <- 100 * data[c("x", "y")]
  wide <- fit_gauge(
    gauge_study(2000, 3, spread = 20), x, y, part, true_x, true_y
  )
  expect_lt(coef(wide)[["eta_x"]], 0.11)
  fit <- fit_process(data, x, y, sample, gauge = wide)
  expect_close(coef(fit$gauge), coef(truth), 0.05)
  expect_close(coef(fit), coef(process), 0.03)
})

test_that("impossible components get a message, never NaN limits", {
  expect_warned(
    gauge <- fit_gauge(gauge_study(1, 20), x, y, part), "parts vary no more"
  )
  expect_refused(
    ratio_chart(battery_process, gauge, 5, 0.99), "cannot be related"
  )
  data <- simulate_readings(ratio_process(2, 0.05, 0.05), NULL, 5, 25, seed = 1)
  fit <- fit_process(data, 100 * x, 100 * y, sample, gauge = gauge)
  expect_close(arl(ratio_chart(fit, shift = 0.9)), 200, 1e-8)

  twins <- data.frame(
    part = rep(1:3, each = 2), x = c(9, 11, 19, 21, 29, 31),
    y = c(11, 9, 21, 19, 31, 29)
  )
  expect_warned(fit_gauge(twins, x, y, part), "correlation.*impossible")
  expect_refused(fit_gauge(gauge_study(9, 1), x, y, part), "too few repeated")
  expect_refused(
    fit_gauge(gauge_study(9, 2), x, y, part, true_x / 1000), "same units"
  )
})
