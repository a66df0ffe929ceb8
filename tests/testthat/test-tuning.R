test_that("the search finds the best of every h, each tuned by itself", {
  skip_on_cran()
  memory <- withr::with_seed(1, plant_fit(plants$ar2(300)))
  skewed <- ratio_process(1, 0.1, 0.3, 0.2)
  cases <- list(
    list(skewed, scheme_ewma(), n = 5, shift = ratio_shift(1.1)),
    list(
      skewed, scheme_cusum(),
      n = 5, shift = ratio_shift(range = c(0.6, 0.95)), state = "conditional"
    ),
    list(memory, scheme_cusum(), shift = ratio_shift(0.99), state = "cyclical"),
    list(
      memory, scheme_shewhart(),
      shift = ratio_shift(range = c(0.98, 0.995)), state = "conditional"
    )
  )
  for (case in cases) {
    delay <- function(h) {
      scheme <- scheme_synthetic(h, case[[2]], h_max = 20)
      chart <- suppressMessages(
        do.call(ratio_chart, c(case[-2], list(scheme = scheme)))
      )
      earl(chart, case$shift)
    }
    expect_close(delay(NULL), min(vapply(1:20, delay, 0)), 1e-5)
  }
})

test_that("the search finds the weight that optimize() finds", {
  process <- ratio_process(1, 0.05, 0.2, 0.5)
  for (tau in c(0.9, 1.05, 1.25)) {
    chart <- function(lambda) {
      ratio_chart(process, n = 4, shift = tau, scheme = scheme_ewma(lambda))
    }
    best <- optimize(function(lambda) arl(chart(lambda), tau), c(0.05, 1))
    expect_close(as.data.frame(chart(NULL))$lambda, best$minimum, 0.005)
  }
})

test_that("tuning on rough laws loses under 0.3% on a plant with memory", {
  skip_on_cran()
  cases <- list(
    list(plants$ar2, ratio_shift(range = c(0.98, 0.995)), NULL),
    list(plants$all_three, ratio_shift(0.99), sampling_vss(2, 10))
  )
  for (case in cases) {
    fit <- withr::with_seed(1, plant_fit(case[[1]](200)))
    delay <- function(lambda) {
      chart <- suppressMessages(ratio_chart(
        fit,
        n = 5, shift = case[[2]], scheme = scheme_ewma(lambda),
        sampling = case[[3]]
      ))
      earl(chart, case[[2]])
    }
    best <- optimize(delay, c(0.05, 1), tol = 0.002)
    expect_close(delay(NULL), best$objective, 0.003)
  }
})
