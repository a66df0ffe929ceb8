finding_of <- function(fit, check) {
  checks <- summary(fit)$checks
  checks$finding[checks$check == check & checks$failed]
}

with_fault <- function(added, n = 1) {
  normal_units(rnorm(n * length(added)) + rep(added, each = n), n)
}

width_of <- function(fit) {
  diff(as.data.frame(ratio_chart(fit, scheme = scheme_shewhart()))$limit)
}

test_that("a step is reported with its place, and is not absorbed", {
  withr::local_seed(1)
  found <- replicate(100, {
    fit <- plant_fit(with_fault(rep(c(0, 2.5), each = 30)))
    placed <- grepl(
      "steps .* at sample (29|3[0-3])", finding_of(fit, "Stability")
    )
    c(any(placed), "memory" %in% summary(fit)$model, width_of(fit))
  })
  expect_gte(mean(found[1, ]), 0.85)
  expect_lte(mean(found[2, ]), 0.05)
  # The ratio's standard deviation is 0.006.
  expect_close(median(found[3, ]), 2 * qnorm(0.9975) * 0.006, 0.06)
})

test_that("a trend, and a fault that came and went, are reported", {
  withr::local_seed(2)
  fit <- plant_fit(with_fault(seq(0, 4, length.out = 80)))
  expect_match(finding_of(fit, "Stability"), "trend, from 0.9.* to 0.97")
  expect_identical(summary(fit)$model, "normal")

  data <- with_fault(3 * (1:60 %in% 21:35), n = 5)
  fit <- plant_fit(data)
  expect_match(finding_of(fit, "Stability"), "at sample 21 and .* at sample 36")
  expect_identical(summary(fit)$model, "normal")
  expect_no_warning(fit_process(data, x, y, sample, exclude = 21:35))
})

test_that("a step is found under memory, and memory alone is no step", {
  skip_on_cran()
  withr::local_seed(3)
  stepped <- function(size) {
    level <- ar_series(200, 0.5) + size * (1:200 > 120)
    any(grepl("steps|trend", finding_of(
      plant_fit(as_samples(95 + level / 2, 100)), "Stability"
    )))
  }
  expect_gte(mean(replicate(40, stepped(3))), 0.9)
  expect_lte(mean(replicate(100, stepped(0))), 0.04)
})

test_that("outliers are flagged, and are not taken for tails", {
  withr::local_seed(4)
  data <- with_fault(9 * (1:100 %in% c(40, 70)))
  expect_warned(
    fit <- fit_process(data, x, y), "estimates leave out samples 40 and 70"
  )
  expect_identical(which(as.data.frame(fit)$flagged), c(40L, 70L))
  expect_identical(summary(fit)$model, "normal")
  expect_close(width_of(fit), width_of(plant_fit(data[-c(40, 70), ])), 1e-10)
})

test_that("outliers are judged by the ratio's spread, however y varies", {
  withr::local_seed(5)
  data <- batches(t6(200) + 14 * (1:200 %in% c(160, 168)), 2)
  for (model in c("auto", "normal")) {
    flagged <- as.data.frame(plant_fit(data, model = model))$flagged
    expect_identical(which(flagged), c(160L, 168L))
  }
})

test_that("a spike under memory is flagged once, and a zero spares the logs", {
  withr::local_seed(8)
  level <- ar_series(400, 0.9) + 8 * (1:400 == 150)
  fit <- plant_fit(as_samples(95 + level / 10, 100))
  expect_identical(which(as.data.frame(fit)$flagged), 150L)

  ratio <- replace(rlnorm(200, 0, 0.6), 17, 0)
  fit <- plant_fit(as_samples(ratio, 1))
  expect_identical(which(as.data.frame(fit)$flagged), 17L)
  expect_gt(quietly(ratio_chart(fit))$design$limit[1], 0.1)
})

test_that("a fit says when no chart can be trusted", {
  withr::local_seed(7)
  unstable <- replicate(40, {
    fit <- plant_fit(as_samples(95 + cumsum(rnorm(150)) / 10, 100))
    length(finding_of(fit, "Stability")) > 0
  })
  expect_gte(mean(unstable), 0.85)

  coarse <- data.frame(yield = round(rnorm(100, 95, 0.6)))
  expect_match(
    capture_warnings(fit_process(coarse, yield)), "coarsely rounded",
    all = FALSE
  )
  held <- as_samples(rep(rnorm(100, 95), each = 2), 100)
  expect_match(finding_of(plant_fit(held), "Rounding"), "held")
  short <- plant_fit(plants$ar2(20), model = "memory")
  expect_match(finding_of(short, "History"), "too short")
})

test_that("a spread that changes is reported, and the chart repeats it", {
  withr::local_seed(1)
  fails <- function(noise) {
    checks <- plant_fit(normal_units(noise))$checks
    checks$failed[checks$check == "Spread"]
  }
  tripled <- function() rnorm(100) * rep(c(1, 3), each = 50)
  expect_gt(mean(replicate(40, fails(tripled()))), 0.8)
  expect_lt(mean(replicate(100, fails(t6(100)))), 0.04)
  expect_true(fails(rnorm(3000) * exp(0.124 * ar_series(3000, 0.95))))
  chart <- quietly(ratio_chart(plant_fit(normal_units(tripled()))))
  expect_match(
    paste(format(chart), collapse = " "), "may not hold.*near\\s+sample\\s+[45]"
  )
})

test_that("a tare that was left in is named", {
  withr::local_seed(1)
  y <- runif(2000, 100, 1000)
  fit <- plant_fit(as_samples(0.9 * y - 10 + rnorm(2000, 0, 2), y))
  expect_match(fit$checks$finding[fit$checks$failed], "tare", all = FALSE)
})

test_that("a ratio of independent readings is not taken for one with a tare", {
  withr::local_seed(1)
  expect_false(any(plant_fit(plants$lognormal(500))$checks$failed))
})
