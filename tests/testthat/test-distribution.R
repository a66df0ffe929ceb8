random_laws <- function(count, seed, cvs = c(1e-6, 1)) {
  withr::local_seed(seed)
  log_uniform <- function(range) exp(runif(count, log(range[1]), log(range[2])))
  data.frame(
    ratio = log_uniform(c(0.01, 100)), cv_x = log_uniform(cvs),
    cv_y = log_uniform(cvs), rho = runif(count, -0.99, 0.99)
  )
}

on_laws <- function(f, values, laws, ...) {
  f(values, laws$ratio, laws$cv_x, laws$cv_y, laws$rho, ...)
}

test_that("the exact cdf is within 1e-10 of mvtnorm", {
  skip_if_not_installed("mvtnorm")
  laws <- rbind(random_laws(150, 1, c(0.05, 1)), random_laws(50, 2, c(1e-3, 1)))
  z <- on_laws(qratio, withr::with_seed(3, runif(200)), laws)
  z[1:40] <- laws$ratio[1:40] * c(-30, -1, 0, 1, 3, 50, 0.5, 2)
  expected <- vapply(seq_along(z), function(i) {
    moments <- reference_moments(laws[i, ])
    # (X - z Y, Y) in the two quadrants where X / Y <= z
    map <- rbind(c(1, -z[i]), c(0, 1))
    cov <- map %*% moments$cov %*% t(map)
    edge <- drop(map %*% moments$mean) / sqrt(diag(cov)) * c(-1, 1)
    corr <- cov2cor(cov) * c(1, -1, -1, 1)
    mvtnorm::pmvnorm(upper = edge, corr = corr) +
      mvtnorm::pmvnorm(upper = -edge, corr = corr)
  }, 0)
  expect_lt(max(abs(on_laws(pratio, z, laws) - expected)), 1e-10)
})

test_that("exact tails keep their digits, against direct integration", {
  laws <- random_laws(12, 4, c(0.04, 1))
  for (i in seq_len(nrow(laws))) {
    z <- laws$ratio[i] * c(-1e9, -1e3, -2, 0.1, 4, 1e3, 1e9)
    lower <- z < laws$ratio[i]
    expected <- mapply(
      reference_tail, z, list(reference_moments(laws[i, ])), lower
    )
    actual <- mapply(
      on_laws, list(pratio), z, list(laws[i, ]),
      lower.tail = lower
    )
    expect_close(actual, expected, 1e-9)
  }
})

test_that("the approximate functions are the paper's", {
  z <- c(1.2, 1.9, 2, 2.4, 3.5)
  expect_close(
    pratio(z, 2, 0.15, 0.25, 0.3, "approx"), paper_cdf(z, 2, 0.15, 0.25, 0.3),
    1e-13
  )
  omega <- 2 * 0.15 / 0.25
  a <- z / 0.25 - omega / 0.15
  b <- sqrt(omega^2 - 2 * 0.3 * omega * z + z^2)
  expect_close(
    dratio(z, 2, 0.15, 0.25, 0.3, "approx"),
    (1 / (b * 0.25) - (z - 0.3 * omega) * a / b^3) * dnorm(a / b), 1e-13
  )
  u <- qnorm(c(0.001, 0.2, 0.9, 0.999))
  c1 <- 1 / 0.25^2 - u^2
  c2 <- 2 * omega * (0.3 * u^2 - 1 / (0.15 * 0.25))
  c3 <- omega^2 * (1 / 0.15^2 - u^2)
  expect_close(
    qratio(pnorm(u), 2, 0.15, 0.25, 0.3, "approx"),
    (-c2 + sign(u) * sqrt(c2^2 - 4 * c1 * c3)) / (2 * c1), 1e-12
  )
})

test_that("exact and approximate agree exactly at small CVs", {
  z <- seq(0.7, 1.3, by = 0.01)
  expect_identical(
    pratio(z, 1, 0.02, 0.02), pratio(z, 1, 0.02, 0.02, 0, "approx")
  )
})

test_that("the density integrates to the cdf", {
  laws <- random_laws(25, 5, c(1e-3, 1))
  for (i in seq_len(nrow(laws))) {
    ends <- on_laws(qratio, c(0.02, 0.9), laws[i, ])
    area <- integrate(
      function(z) on_laws(dratio, z, laws[i, ]), ends[1], ends[2],
      rel.tol = 1e-11, subdivisions = 1000
    )
    expect_close(area$value, 0.88, 1e-9)
  }
})

test_that("the quantile inverts the cdf, at CVs from 1e-6 to 1", {
  laws <- random_laws(2000, 6)
  p <- withr::with_seed(7, c(10^-runif(1500, 0, 100), 0.5 + rnorm(500) * 1e-9))
  for (lower in c(TRUE, FALSE)) {
    z <- on_laws(qratio, p, laws, lower.tail = lower)
    # At a CV of 1e-6, the last digit of z alone moves a far tail by 1e-8.
    size <- pmax(abs(z), laws$ratio)
    last_digit <- 1e-15 * size * on_laws(dratio, z, laws) / p
    error <- abs(on_laws(pratio, z, laws, lower.tail = lower) / p - 1)
    expect_true(all(error <= 1e-11 + last_digit))
  }
})

test_that("quantiles near the median keep their digits", {
  # To first order the quantile is 1 + sd * qnorm(p).
  offset <- c(-1e-7, -1e-9, 1e-9, 1e-7)
  for (method in c("exact", "approx")) {
    expect_close(
      qratio(0.5 + offset, 1, 0.03, 0.04, 0, method) - 1,
      0.05 * qnorm(0.5 + offset), 2e-6
    )
    expect_identical(qratio(0.5, 2, 1e-6, 1e-6, 0.5, method), 2)
  }
})

test_that("a constant denominator gives R's normal functions, in logs too", {
  u <- c(-90, -30, -3, 0.5, 8, 40)
  z <- 1 + 0.01 * u
  expect_close(
    pratio(z, 1, 0.01, 1e-15, log.p = TRUE), pnorm(u, log.p = TRUE), 1e-12
  )
  expect_close(
    dratio(z, 1, 0.01, 1e-15, log = TRUE), dnorm(z, 1, 0.01, log = TRUE), 1e-12
  )
  expect_close(
    qratio(pnorm(u[-6], log.p = TRUE), 1, 0.01, 1e-15, log.p = TRUE), z[-6],
    1e-12
  )
})

test_that("far tails fall like 1 / z, even below the smallest double", {
  # P(Z > z) tends to f_Y(0) E|X| / z, with E|X| = 1 to double precision.
  z <- c(1e20, 1e200)
  expect_close(
    pratio(z, 1, 0.02, 0.02, lower.tail = FALSE, log.p = TRUE),
    dnorm(0, 1, 0.02, log = TRUE) - log(z), 1e-13
  )
})

test_that("a missing approximate quantile points to the exact method", {
  expect_refused(
    qratio(0.999, 1, 0.4, 0.4, method = "approx"), "method = \"exact\""
  )
  expect_close(pratio(qratio(0.999, 1, 0.4, 0.4), 1, 0.4, 0.4), 0.999, 1e-14)
})

test_that("draws follow the cdf and R's seed", {
  draws <- withr::with_seed(8, rratio(2e4, 2, 0.5, 0.6, -0.5))
  expect_gt(ks.test(draws, pratio, 2, 0.5, 0.6, -0.5)$p.value, 0.01)
  expect_identical(
    withr::with_seed(8, rratio(5, 2, 0.5, 0.6, -0.5)), draws[1:5]
  )
  expect_length(rratio(c(7, 7, 7), 1, 0.1, 0.1), 3)
  expect_identical(rratio(0, 1, 0.1, 0.1), numeric())
})

test_that("recycling, NA, NaN and the ends are as in pnorm()", {
  expect_identical(
    pratio(1.1, c(1, 1.2), 0.1, c(0.1, 0.2, 0.3, 0.4))[4],
    pratio(1.1, 1.2, 0.1, 0.4)
  )
  for (method in c("exact", "approx")) {
    values <- c(a = NA, b = NaN, c = -Inf, d = Inf)
    expect_identical(pratio(values, 1, 0.4, 0.4, 0, method), pnorm(values))
    expect_identical(dratio(values, 1, 0.4, 0.4, 0, method), dnorm(values))
    expect_identical(qratio(0:1, 1, 0.4, 0.4, 0, method), c(-Inf, Inf))
  }
  expect_identical(pratio(1, 1, NA, 0.1), NA_real_)
  expect_identical(pratio(numeric(), 1, 0.1, 0.1), numeric())
  expect_identical(dim(dratio(diag(2), 1, 0.1, 0.1)), c(2L, 2L))
  expect_warned(expect_identical(qratio(2, 1, 0.1, 0.1), NaN), "NaNs")
  expect_refused(pratio(1, 1, -0.1, 0.1), "`cv_x` must be a positive number")
  expect_refused(pratio("1", 1, 0.1, 0.1), "`q`")
})
