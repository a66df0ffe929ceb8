# Each night's file is one string, with / between its rows.
after_nights <- function(nights, n = 2, header = "sample,x,y", names = NULL,
                         ...) {
  folder <- withr::local_tempdir()
  chart <- ratio_chart(battery_process, n = n, shift = 0.99)
  names <- rep_len(names %||% paste0(seq_along(nights), ".csv"), length(nights))
  for (i in seq_along(nights)) {
    path <- file.path(folder, names[i])
    text <- gsub("/", "\n", paste0(header, "/", nights[i]), fixed = TRUE)
    writeBin(charToRaw(text), path)
    found <- told(monitor_files(
      chart, path, "x", "y", "sample", state = file.path(folder, "state"), ...
    ))
  }
  c(as.data.frame(found$value)[c("sample", "n", "ratio")], said = found$said)
}

test_that("a tie in a cut sample counts, and a repeat does not", {
  tied <- after_nights(c("1,95,100/1,95.1,100/2,94,100/", "2,94,100/"))
  expect_identical(tied$n, c(2L, 2L))
  expect_match(tied$said, "counted as another unit")
  precise <- c("1,95,100/1,95.1,100/2,94.123,100.456/", "2,94.123,100.456/")
  expect_identical(after_nights(precise)$n, c(2L, 1L))
  grown <- c("1,95,100/", "1,95,100/1,95.1,100/2,95,100/")
  expect_identical(after_nights(grown, 3, names = "a.csv")$n, c(2L, 1L))
  first <- "1,A,95,100/1,A,95.1,100/1,B,93,100/"
  for (names in list("a.csv", NULL)) {
    expect_identical(
      after_nights(
        c(first, paste0(first, "2,A,95,100/2,A,95,100/2,B,95,100/2,B,95,100/")),
        header = "sample,line,x,y", names = names, by = "line"
      )$n,
      c(2L, 2L, 1L, 2L)
    )
  }
})

test_that("a row that was corrected, removed or relabelled is reported", {
  start <- "1,95,100/1,95.1,100/"
  edits <- list(
    c("2,59,100/", "2,95,100/"),
    c("2,95,100/2,94,100/3,95,100/", "2,95,100/3,95,100/"),
    c("22,95,100/", "2,95,100/")
  )
  for (edit in edits) {
    found <- after_nights(paste0(start, edit), names = "a.csv")
    expect_match(found$said, "changed", info = edit[1])
  }
  found <- after_nights(
    c("1,1,59,100/", "1,1,95,100/"), header = "sample,u,x,y", unit = "u"
  )
  expect_match(found$said, "changed")
  expect_identical(found$ratio, 0.59)
})

test_that("more rows of any known sample are added", {
  nights <- c(
    "1,1,95,100/2,1,95,100/3,1,95,100/", "1,2,96,100/2,2,90,100/3,2,96,100/"
  )
  for (unit in list(NULL, "u")) {
    found <- after_nights(nights, header = "sample,u,x,y", unit = !!unit)
    expect_equal(found$ratio, c(0.955, 0.925, 0.955))
  }
})

test_that("a last row with no line break is kept, or mended", {
  for (stump in c("2,93.1,10", "2,9")) {
    found <- after_nights(c(stump, "2,93.1,100.1/"), 1, names = "a.csv")
    expect_equal(found$ratio, 93.1 / 100.1)
  }
  for (last in c("0:00,1.25,a", "23:30,1.2,", "23:30,1.25")) {
    night <- paste0(
      "1,95,100,22:00,1.25,a/2,95,100,23:00,1.25,a/3,93,100,", last
    )
    found <- after_nights(night, 1, "sample,x,y,time,temp,note")
    expect_identical(found$sample, c(1, 2, 3))
  }
})

test_that("a long layout may be cut at any line", {
  lines <- sprintf(
    "%d,%s,%s/", rep(1:3, each = 4), c("x", "y"), c(rbind(91:96, 101:106))
  )
  for (cut in 4:11) {
    halves <- tapply(lines, seq_along(lines) > cut, paste, collapse = "")
    found <- after_nights(
      halves, header = "sample,tag,v",
      read = list(names_from = "tag", values_from = "v")
    )
    expect_equal(found$ratio, c(183, 187, 191) / c(203, 207, 211), info = cut)
  }
})

test_that("labels of text go by their dates", {
  nights <- sprintf("2026-04-0%d,A%1$d,95,100/", c(1, 3, 2))
  expect_identical(
    after_nights(nights, 1, "date,sample,x,y")$sample, c("A1", "A2", "A3")
  )
})
