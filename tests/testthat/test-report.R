report_of <- function(result, ...) {
  path <- withr::local_tempfile(fileext = ".html")
  ratio_report(result, path, ...)
  paste(readLines(path, encoding = "UTF-8"), collapse = "\n")
}

# What a reader sees, without the markup.
words_of <- function(page) {
  text <- gsub("(?s)<style>.*</style>|<[^>]*>", " ", page, perl = TRUE)
  gsub("\\s+", " ", text)
}

expect_in_order <- function(page, parts) {
  at <- vapply(parts, regexpr, 0L, page, fixed = TRUE)
  testthat::expect_identical(parts[diff(c(0, at)) <= 0], character())
}

test_that("the whole study goes to one page, with the answers first", {
  skip_on_cran()
  gauge <- fit_gauge(
    example_file("operators.csv"), recyclable, total, batch,
    operator = operator
  )
  fit <- fit_process(
    example_file("history.csv"), recyclable, total, taken,
    gauge = gauge
  )
  chart <- ratio_chart(
    fit,
    shift = ratio_shift(0.99, spread = 2), watch = c("ratio", "spread")
  )
  page <- report_of(
    monitor(chart, example_file("today.csv"), recyclable, total, taken),
    fields = list(Plant = "North", Issued = as.Date("2026-03-17")), lower = 0.93
  )
  expect_in_order(words_of(page), c(
    "Plant North", "Issued 2026-03-17", "2026-03-16 06:00 to 2026-03-16 21:00",
    "Files today.csv", "Out of control", "recyclable / total fell",
    "By how much", "against 0.950 in control", "What to do", "The chart",
    "Began at", "The spread Over", "against at least 0.93", "Reproducibility",
    "The model", "first 25 samples", "Appendix: the design", "(ARL)", "lag-1"
  ))
  expect_false(grepl("[.][0-9]*[1-9][0-9]{5}|\\b(tau|CRL)\\b", words_of(page)))
  sources <- regmatches(page, gregexpr("(src|srcset|href)=\"[^,]*", page))[[1]]
  expect_match(sources, "=\"data:image/svg[+]xml;base64$")
  expect_length(sources, 5)
})

test_that("the first screen is about now", {
  skip_on_cran()
  status <- function(ratios) {
    chart <- ratio_chart(battery_process, n = 5, shift = 0.99)
    first <- monitor(chart, data.frame(x = ratios[1:3]), x, size = 5)
    later <- monitor(first, data.frame(x = ratios[-(1:3)]))
    sub(".*class=\"status\">([^<]*)<.*", "\\1", report_of(later))
  }
  calm <- 0.95 + 1:30 / 1e5
  expect_identical(status(c(calm[1:4], 0.93, 0.93)), "Out of control")
  expect_match(status(c(calm[1:3], 0.93, 0.93, calm)), "now, after earlier")
  expect_identical(status(c(0.93, calm[1:9])), "In control now")
})

test_that("groups come worst first, each with its own specification", {
  skip_on_cran()
  data <- rbind(
    transform(battery[1:50, ], line = "calm"),
    transform(battery, line = "faulty")
  )
  result <- monitor(battery_chart, data, recyclable, total, sample, by = line)
  expect_in_order(
    words_of(report_of(result, lower = c(faulty = 0.93), upper = 0.97)),
    c(
      "worst first", "faulty Signals 15 4", "calm No recent signal 10 0",
      "The chart", "Capability: faulty", "0.93 to 0.97", "Capability: calm",
      "at most 0.97"
    )
  )
  expect_refused(report_of(result, fields = "North"), "`fields`")
  expect_refused(report_of(result, lower = 1, upper = 0.9), "not below")
})

test_that("a long history also shows its latest samples by themselves", {
  skip_on_cran()
  data <- simulate_readings(battery_process, battery_gauge, 5, 8760, seed = 1)
  result <- monitor(battery_chart, data, x, y, sample)
  expect_in_order(report_of(result), c("The latest samples", "All 8,760"))
  expect_identical(autoplot(result, last = 72)$data$x, 8689:8760)
})

test_that("table, plot and report show the same limits", {
  result <- monitor(
    battery_chart, battery[-c(3, 56, 57), ], recyclable, total, sample
  )
  table <- as.data.frame(result)
  steps <- layer_with(autoplot(result), "GeomStep")
  steps <- steps[steps$PANEL == 1 & steps$y < 0.95, ]
  expect_identical(steps$y, table$limit[steps$x])
  expect_setequal(steps$y, table$limit)
  page <- report_of(result)
  for (limit in signals(result)$limit) {
    expect_match(page, sprintf("<td>%.5f</td>", limit), fixed = TRUE)
  }
})

test_that("labels from the data stay text", {
  label <- "<script>alert(1)</script> `r 1 + 1` {x} \"\u00e9\" %s"
  data <- transform(battery, sample = paste(label, sample), line = label)
  page <- report_of(
    monitor(
      battery_chart, data, recyclable, total, sample,
      by = line, comment = line
    ),
    title = label, fields = rlang::set_names(label, label)
  )
  expect_false(grepl("<script", page, fixed = TRUE))
  expect_match(
    page,
    ">&lt;script&gt;alert(1)&lt;/script&gt; `r 1 + 1` {x} \"\u00e9\" %s 12<",
    fixed = TRUE
  )
})

test_that("a message's code is shown as code, and a label's backticks stay", {
  skip_on_cran()
  history <- example_file("sorter-history.csv")
  chart <- quietly(ratio_chart(fit_process(history, recyclable, total, taken)))
  page <- report_of(monitor(chart, history[1:20, ], recyclable, total, taken))
  expect_in_order(page, c(
    "<code>guarantee = 0.9</code>", "<code>monitor()</code>",
    "<code>shift</code>"
  ))
  expect_false(grepl("`", page, fixed = TRUE))

  # The check that fails quotes a label, and its advice names an argument.
  data <- simulate_readings(battery_process, NULL, 5, 40, seed = 1)
  data$x[data$sample == 7] <- 0.985 * data$x[data$sample == 7]
  data$sample <- paste("`exclude` <b>", data$sample)
  expect_warned(fit <- fit_process(data, x, y, sample), "Out of control")
  chart <- ratio_chart(fit, shift = 0.99)
  page <- report_of(monitor(chart, data, x, y, sample))
  expect_match(
    page, "<li>[^<]*`exclude` &lt;b&gt; 7[^<]*<code>exclude</code>[^<]*</li>"
  )
  expect_false(grepl("<b>|</code> &lt;", page))
})

test_that("a failed run leaves an earlier report intact", {
  folder <- withr::local_tempdir()
  path <- file.path(folder, "report.html")
  result <- monitor(battery_chart, battery[1:50, ], recyclable, total, sample)
  ratio_report(result, path)
  before <- readLines(path)
  expect_match(before, "No signal in 10 samples", all = FALSE)
  result$chart$scheme$name <- "damaged"
  expect_refused(ratio_report(result, path), "unknown")
  expect_refused(ratio_report(result, file.path(folder, "data.csv")), "HTML")
  expect_identical(readLines(path), before)
  expect_identical(list.files(folder), "report.html")
  expect_refused(
    ratio_report(result, file.path(folder, "no", "a.html")), "folder"
  )
})

test_that("the R Markdown template knits", {
  skip_if_not_installed("knitr")
  withr::local_dir(withr::local_tempdir())
  template <- "rmarkdown/templates/report/skeleton/skeleton.Rmd"
  file.copy(system.file(template, package = "ratiochart"), "own.Rmd")
  knitr::knit("own.Rmd", quiet = TRUE, envir = new.env())
  page <- readLines("own.md")
  expect_match(page, "Out of control", all = FALSE)
  expect_false(any(grepl("^Error", page)))
})
