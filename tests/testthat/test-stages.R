new_process <- ratio_process(0.937, 0.01, 0.01, 0.8)
new_chart <- ratio_chart(
  new_process, battery_gauge, 5, ratio_shift(0.99, spread = 2),
  scheme = scheme_ewma(), outer = 4, watch = c("ratio", "spread")
)
noted <- transform(battery, note = "")
noted$note[c(11, 12, 13, 58)] <- c("new lot", " new lot", "wet", "<sieve>")
early <- noted$sample <= 12

staged <- function() {
  first <- monitor(
    battery_chart, noted[early, ], "recyclable", "total", "sample",
    comment = "note"
  )
  monitor(first, noted[!early, ], rebase = new_chart)
}

test_that("a new stage has new limits, and the history keeps its own", {
  table <- as.data.frame(staged())
  alone <- function(chart, rows) {
    as.data.frame(monitor(chart, battery[rows, ], recyclable, total, sample))
  }
  old <- alone(battery_chart, early)
  expect_identical(table[table$stage == 1, names(old)], old)
  new <- alone(new_chart, !early)
  same <- setdiff(names(new), c("row", "rows"))
  expect_equal(table[table$stage == 2, same], new[same], ignore_attr = TRUE)
  expect_identical(table$watch[1:14], c(rep("ratio", 13), "spread"))
  expect_equal(
    summary(staged())$shifts$tau,
    summary(monitor(battery_chart, noted[early, ], recyclable, total, sample))$
      shifts$tau
  )
  expect_output(print(staged()), "Stage 2, with new limits, began at sample 13")
  expect_refused(
    monitor(battery_chart, battery, recyclable, total, rebase = new_chart),
    "not a result"
  )
  expect_refused(monitor(staged(), battery, rebase = 1), "`rebase`")
})

test_that("stages and comments survive saving, and reach plot and report", {
  skip_on_cran()
  path <- withr::local_tempfile()
  saveRDS(staged(), path)
  later <- transform(battery[71:75, ], sample = 16)
  result <- monitor(readRDS(path), later)
  table <- as.data.frame(result)
  expect_identical(table$stage[table$sample == 16], c(2L, 2L))
  expect_identical(
    table$comment[c(2, 3, 12)], c(NA, "new lot; wet", "<sieve>")
  )
  plot <- autoplot(result)
  expect_true(draws(plot))
  expect_match(plot$labels$caption, "[2] <sieve>", fixed = TRUE)
  expect_identical(layer_with(plot, "GeomVline")$xintercept[1], 12.5)
  expect_true(battery_chart$design$limit %in% layer_with(plot, "GeomStep")$y)
  page <- readLines(ratio_report(result, withr::local_tempfile()))
  expect_match(page, "<td>&lt;sieve&gt;</td>", fixed = TRUE, all = FALSE)
  expect_match(page, "<h2>Stages", all = FALSE)
})

test_that("a list of charts moves only its own groups", {
  data <- rbind(transform(battery, line = "a"), transform(battery, line = "b"))
  is_early <- data$sample <= 11
  run <- function(data) {
    monitor(battery_chart, data, recyclable, total, sample, by = line)
  }
  result <- monitor(
    run(data[is_early, ]), data[!is_early, ],
    rebase = list(b = new_chart)
  )
  table <- as.data.frame(result)
  expect_identical(
    table$signal[table$group == "a"], run(data)$table$signal[1:15]
  )
  expect_identical(c(tapply(table$stage, table$group, max)), c(a = 1L, b = 2L))
  expect_true(draws(autoplot(result)))
})

test_that("a nightly job keeps stages, and takes comments that come late", {
  folder <- withr::local_tempdir()
  state <- withr::local_tempfile()
  night <- function(name, data, ...) {
    write.csv(data, file.path(folder, name), row.names = FALSE)
    monitor_files(
      battery_chart, folder, "recyclable", "total", "sample",
      state = state, comment = "note", ...
    )
  }
  # Sample 5 comes late, and sample 12 is cut by the rebase.
  night("1.csv", transform(noted, note = "")[setdiff(1:57, 21:25), ])
  night("2.csv", noted[58:70, ], rebase = new_chart)
  night("3.csv", noted[21:25, names(battery)], rebase = new_chart)
  night("4.csv", noted[71:75, ])
  result <- night("5.csv", noted[11:15, ])
  same <- setdiff(names(staged()$table), c("row", "rows"))
  expect_equal(result$table[same], staged()$table[same])
  expect_identical(nrow(signals(result, new = TRUE)), 0L)
  expect_identical(result$coverage$files, paste0(1:5, ".csv"))
})
