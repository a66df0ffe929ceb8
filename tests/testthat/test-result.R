battery_result <- monitor(battery_chart, battery, recyclable, total, sample)

test_that("the battery result is the ratio of means against the limit", {
  table <- as.data.frame(battery_result)
  expect_identical(names(table)[1:9], c(
    "sample", "n", "side", "ratio", "statistic", "limit", "nonconforming",
    "crl", "signal"
  ))
  means <- aggregate(cbind(recyclable, total) ~ sample, battery, mean)
  expect_close(table$ratio, means$recyclable / means$total, 1e-14)
  expect_identical(table$nonconforming, table$ratio <= table$limit)
  expect_equal(signals(battery_result), table[12:15, ], ignore_attr = TRUE)
  expect_snapshot(summary(battery_result))
})

test_that("the CRL counts from the start, the last nonconforming or a signal", {
  ratios <- rep(0.95, 14)
  ratios[c(2, 5, 7, 10, 11, 14)] <- 0.9
  table <- monitor_ratios(battery_chart, ratios)
  expect_identical(table$crl[table$nonconforming], c(2L, 3L, 2L, 3L, 1L, 3L))
  expect_identical(which(table$signal), c(2L, 7L, 11L))
})

test_that("a ratio exactly on the limit is nonconforming", {
  chart <- ratio_chart(
    battery_process,
    n = 1, scheme = scheme_shewhart(), limit = c(0.875, 1)
  )
  table <- monitor_ratios(chart, c(0.875, 0.95, 1))
  expect_identical(table$signal, c(TRUE, FALSE, FALSE, FALSE, FALSE, TRUE))
})

test_that("the plot tells points apart by shape, above a CRL panel", {
  plot <- autoplot(battery_result)
  expect_s3_class(plot, "ggplot")
  expect_true(draws(plot + ggplot2::labs(title = "Line 1")))
  points <- layer_with(plot, "GeomPoint")
  expect_identical(
    as.vector(table(points$shape[points$PANEL == 1])[c("16", "21", "17")]),
    c(10L, 1L, 4L)
  )
  expect_identical(sum(points$PANEL == 2), 5L)
  labels <- unlist(lapply(ggplot2::ggplot_build(plot)$data, `[[`, "label"))
  for (text in c("Limit\\s+0.94482$", "Centre\\s+0.95", "h = 2")) {
    expect_match(labels, text, all = FALSE)
  }
})

test_that("the start and size of a shift are found", {
  readings <- simulate_readings(
    battery_process, battery_gauge, 5, 90, 0.985, 61,
    seed = 3
  )
  shifts <- summary(monitor(battery_chart, readings, x, y, sample))$shifts
  last <- shifts[nrow(shifts), ]
  expect_identical(last$start, 61L)
  expect_lt(abs(last$tau - 0.985), 0.002)
})

test_that("dates and times make an axis, also for a single sample", {
  skip_on_cran()
  starts <- list(as.Date("2026-03-01"), as.POSIXct("2026-03-01", "Asia/Tokyo"))
  for (start in starts) {
    data <- transform(battery, sample = start + sample)
    for (rows in list(1:5, 1:75)) {
      result <- monitor(battery_chart, data[rows, ], recyclable, total, sample)
      expect_true(draws(autoplot(result)))
    }
  }
})
