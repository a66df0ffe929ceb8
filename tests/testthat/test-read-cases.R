# Made-up files on the pattern of real exports, each with its right result.
read_case <- function(.file, ...) {
  quietly(read_measurements(case_file(.file), ...))
}

run_case <- function(name, ..., chart = single_chart, sample = "sample") {
  found <- told(monitor(
    chart, read_measurements(case_file(name), ...), "x", "y", !!sample
  ))
  c(as.data.frame(found$value), said = found$said)
}

hours_of <- function(times) format(times, "%H:%M")
joined <- c("date", "time")

test_that("dates and times are joined, whichever way the time is written", {
  found <- run_case("time-ampm.csv", timestamp = joined, sample = "timestamp")
  expect_identical(hours_of(found$sample), c("06:00", "10:00", "14:00"))
  expect_identical(
    hours_of(read_case("time-with-points.csv", timestamp = joined)$timestamp),
    c("18:00", "19:00")
  )
  styles <- list(
    c("6.05", "14.30"), c("060500", "143000"), c("60500", "143000"),
    c("605", "1430"), c("6h05", "14h30"), c("6:05 a.m.", "2:30:00 PM"),
    c("0.2534722222", "0.6041666667")
  )
  for (times in styles) {
    for (day in c("16.03.2026", "20260316", "46097", "2026-03-16 00:00")) {
      data <- read_lines(
        c("date;time", paste0(day, ";", times)), timestamp = joined
      )
      expect_identical(
        format(data$timestamp, "%F %R"),
        paste("2026-03-16", c("06:05", "14:30"))
      )
    }
  }
  expect_refused(
    read_lines(c("date;time", "16.03.2026;14.75"), timestamp = joined),
    "row 2.*not a time of day"
  )
  zones <- read_case("zone-name.csv")$sample
  expect_identical(format(zones, "%R", tz = "Europe/Rome"), c("06:00", "07:00"))
})

test_that("a blank time is named, and the other samples stand", {
  found <- run_case(
    "time-one-blank.csv", timestamp = joined, sample = "timestamp"
  )
  expect_match(found$said, "blank in row 3 of time-one-blank.csv")
  expect_identical(hours_of(found$sample), c("06:00", "14:00", "18:00"))
  expect_identical(found$signal, c(FALSE, FALSE, TRUE))
})

test_that("as.POSIXct(paste()) gives the right times, or a warning", {
  data <- read_case("time-ampm.csv")
  expect_identical(
    hours_of(as.POSIXct(paste(data$date, data$time), tz = "UTC"))[3], "14:00"
  )
  expect_warned(data <- read_case("time-one-blank.csv"), "row 3.*`timestamp")
  for (each in list(data, read_case("time-with-points.csv"))) {
    result <- told(monitor(
      single_chart, each, x, y, as.POSIXct(paste(date, time), tz = "UTC")
    ))$value
    expect_true("18:00" %in% hours_of(as.data.frame(result)$sample))
  }
})

test_that("the hour that comes twice is told apart, or told of", {
  expect_match(run_case("repeated-hour.csv")$said, "02:00 look like several")
  data <- read_case("repeated-hour-by-line.csv", tz = "Europe/Rome")
  table <- as.data.frame(monitor(single_chart, data, x, y, time, by = line))
  expect_identical(table$group, rep(c("A", "B"), each = 4))
  expect_identical(table$ratio, data$x / data$y)
})

test_that("dates that could be misread are not", {
  expect_refused(run_case("year-first.csv"), "ambiguous.*date_order")
  expect_identical(
    read_case("year-first.csv", date_order = "ymd")$sample,
    as.Date("2026-03-30") + 0:2
  )
  expect_identical(
    read_cells(c("13/04/26", "14/04/26")), as.Date("2026-04-13") + 0:1
  )
  expect_match(run_case("newest-first.csv")$said, "backwards in time: `taken`")
})

test_that("labels keep their spelling, and one type", {
  expect_identical(
    run_case("lot-with-point.csv")$sample, c("26.8", "26.9", "26.10")
  )
  for (lots in list(
    c("26.10", "26.11"), c("1E5", "1E6"), c("12 g", "13 g"), c("0.50", "-0.05"),
    c("+7", "1 200")
  )) {
    data <- read_sourced(c("lot,x", paste0(lots, ",0.95")))
    labels <- function(data) {
      as.data.frame(monitor(single_chart, data, x, sample = lot))$sample
    }
    expect_identical(labels(data), lots)
    expect_identical(labels(data[2, ]), lots[2])
  }
  result <- monitor(
    single_chart, read_sourced(c("lot,x", "0999,0.95")), x, sample = lot
  )
  result <- monitor(result, read_sourced(c("lot,x", "1000,0.95")))
  expect_identical(as.data.frame(result)$sample, c("0999", "1000"))
})

test_that("a column's faults matter only when it is used", {
  data <- expect_silent(read_measurements(case_file("unused-column.csv")))
  expect_identical(data$lot, c("4711", "4711A", "4712"))
  expect_silent(monitor(single_chart, data, x, y, lot))
  expect_refused(
    monitor(single_chart, data, x, lot), "row 3 of unused-column.csv, \"4711A\""
  )
  expect_refused(run_case("censored-first-row.csv"), "`x`, row 2 .*\"<0.5\"")
  data <- read_case("censored-first-row.csv")[-1, ]
  expect_identical(
    as.data.frame(monitor(single_chart, data, x, y))$ratio, c(0.95, 0.94, 0.95)
  )
})

test_that("numbers are read with their own mark, unit and missing values", {
  expect_identical(read_case("mark-from-other-column.csv")$x, c(1.951, 1.95))
  expect_identical(read_case("three-decimals.csv")$y, c(100.312, 99.905))
  expect_identical(read_case("units.csv")$x, c(95.1, 95))
  expect_identical(read_cells(c("9.51%", "9.5 %")), c(9.51, 9.5))
  expect_identical(
    read_cells(c("+  95.1", "-   0.2", "3.5-")), c(95.1, -0.2, -3.5)
  )
  expect_refused(
    use_cells(c("95.1 g", "95.0 g", "0.1 kg")), "row 4.*not in the same unit"
  )
  expect_identical(read_case("minitab-star.csv")$x, c(95.1, NA, NA, 95))
  for (na in list("-9999", -9999)) {
    expect_identical(read_case("sentinel-decimals.csv", na = na)$x, c(95.1, NA))
  }
})

test_that("a file that was cut short is told of, and keeps its signal", {
  found <- run_case("cut-number.csv", chart = pair_chart)
  expect_match(found$said, "cut short: `y` in row 5")
  expect_identical(found$signal, c(FALSE, TRUE))
})

test_that("what is not data is left out, and named", {
  found <- run_case("mean-rows.csv", chart = pair_chart)
  expect_identical(found$n, 2L)
  expect_match(found$said, "summary.*rows 4-5")
  found <- run_case("sap-list.txt")
  expect_identical(found$ratio, c(95.1 / 100.1, 0.95))
  expect_match(found$said, "row 1 .*rows 3 and 6")
  expect_named(read_case("units-row-ppm.csv"), c("sample", "x", "y"))
  expect_identical(run_case("units-row-ppm.csv")$sample, c(1, 2))

  body <- c("S1,95.1,100.1", "S2,94.9,99.9", "S3,95.0,100.0")
  extras <- c(
    "Nominal,95,100", "USL,96,101", "Upper limit,96,101", "Range,0.2,0.2",
    "Sum,285,300", "Std. dev.,0.1,0.1", "END", "3 rows selected.", "Count,3",
    "=====,=====,=====", "id,x,y", "Page 2 of 2,,", "# recalibrated"
  )
  for (extra in extras) {
    for (after in c(0, 2, 3)) {
      if (after == 2 && grepl("Range|Count", extra)) next
      lines <- c("id,x,y", append(body, extra, after))
      found <- told(read_lines(lines, tells = TRUE))
      expect_identical(found$value$id, c("S1", "S2", "S3"), info = extra)
      expect_match(found$said, "Left out")
    }
  }
  expect_warned(data <- read_lines(c("id,x,y", body, ",285,300")), "row 5")
  expect_identical(nrow(data), 3L)
  people <- c("operator,x", "Ann,1.5", "Max,1.6", "Bo,1.5", "Max,1.7")
  expect_identical(nrow(expect_silent(read_lines(people))), 4L)
})

test_that("other layouts are read", {
  expect_identical(read_case("aligned.txt")$y, c(100.1, 100))
  expect_identical(read_case("spaces-as-thousands.txt")$t2, c(412, 409, 408))
  aligned <- c(
    "id   net weight   gross", " 1         95.1   100.1",
    " 2                100.0"
  )
  expect_identical(read_lines(aligned)$`net weight`, c(95.1, NA))
  expect_identical(
    read_lines(c("id name x", '1 "a b" 2.5'), sep = " ")$name, "a b"
  )
  expect_identical(read_lines(c("yield", "95,1", "94,2"))$yield, c(95.1, 94.2))
  expect_identical(
    read_lines(c("1,2.5", "2,3.5"), col_names = c("id", "x"))$x, c(2.5, 3.5)
  )
  expect_named(
    read_lines("1,2.5", col_names = FALSE), c("column_1", "column_2")
  )

  expect_identical(
    run_case("label-once.csv", fill = "sample", chart = pair_chart)$n, c(2L, 2L)
  )
  long <- read_case(
    "long.csv", names_from = "characteristic", values_from = "value"
  )
  result <- monitor(single_chart, long, recyclable, total, sample)
  expect_identical(as.data.frame(result)$ratio, c(95.1 / 100.1, 0.93))
  expect_identical(signals(result)$lines, "4-5")
  wide <- read_lines(names_from = "what", values_from = "value", c(
    "id,lot,what,value,unit", "1,A,net,9.5,g", "2,A,net,9.4,g",
    "3,A,gross,10,kg",
    "4,A,gross,11,kg", "5,B,gross,12,kg", "6,B,net,9.6,g"
  ))
  expect_identical(wide[-1], data.frame(
    lot = c("A", "A", "B"), net = c(9.5, 9.4, 9.6), gross = c(10, 11, 12)
  ))
})

test_that("a folder is read in order, and a signal is traced to its file", {
  expect_identical(run_case("days")$sample, c(1, 2))
  folder <- withr::local_tempdir()
  write_lines(
    c("Title", "day,x", "12/03/2026,0.9", "13/03/2026,0.95"),
    file.path(folder, "b.csv")
  )
  write_lines(
    c("day,x", "01/04/2026,0.95", "", "02/04/2026,0.9"),
    file.path(folder, "c.csv")
  )
  write_lines("notes", file.path(folder, "notes.docx"))
  found <- told(read_measurements(folder))
  expect_match(found$said, "not tables.*: notes.docx")
  expect_identical(
    format(found$value$day, "%d %m"), c("12 03", "13 03", "01 04", "02 04")
  )
  result <- monitor(single_chart, found$value, x, sample = day)
  expect_identical(
    signals(result)[c("file", "lines")],
    data.frame(file = c("b.csv", "c.csv"), lines = c("3", "4"))
  )
  expect_output(print(summary(result)), "c.csv +4")
  # Rows that were shuffled and renumbered cannot be traced.
  shuffled <- found$value[4:1, ]
  rownames(shuffled) <- NULL
  expect_null(signals(monitor(single_chart, shuffled, x, sample = day))$file)
})

test_that("formats that cannot be read are named", {
  expect_refused(read_case("html-table.xls"), "HTML")
  skip_if_not_installed("readxl")
  expect_refused(read_case("libreoffice.ods"), "OpenDocument")
})

test_that("a workbook's right sheet, header and cells are read", {
  skip_if_not_installed("readxl")
  expect_match(
    run_case("cover-sheet.xlsx")$said, "sheet \"Data\", and not \"Cover\""
  )
  expect_match(
    run_case("sheet-per-month.xlsx")$said, "\"March\", and not \"April\""
  )
  expect_identical(
    run_case("sheet-per-month.xlsx", sheet = c("March", "April"))$sample,
    c(
      read_case("sheet-per-month.xlsx")$sample,
      read_case("sheet-per-month.xlsx", sheet = 2)$sample
    )
  )
  expect_named(
    read_case("merged-header.xlsx"),
    c("sample", "x_Gross", "x_Net", "y_Gross", "y_Net")
  )
  expect_identical(read_case("merged-header-trials.xlsx")$x_2, c(95, 93.1, 95))
  expect_identical(
    read_case("times-1904.xlsx")$time, c("06:00:00", "12:00:00", "00:00:00")
  )
  found <- run_case("half-converted-dates.xlsx")
  expect_identical(found$sample, as.Date("2026-03-11") + 0:3)
  expect_match(found$said, "swapped day and month")
  expect_warned(data <- read_case("error-cells.xlsx"), "B3, A5, B5 and C5")
  expect_identical(data$x, c(95.1, NA, 95.3, NA, 95))
  expect_warned(
    read_case("formulas-not-calculated.xlsx"), "never calculated.*D2"
  )
  found <- run_case("formulas-filled-down.xlsx", chart = pair_chart)
  expect_identical(found$n, c(2L, 1L))
  expect_match(found$said, "empty reading.*row 5")
  expect_message(
    data <- read_measurements(case_file("stray-cell.xlsx")), "Z1048576"
  )
  expect_identical(dim(data), c(3L, 3L))
})

test_that("tables that are too large are refused", {
  expect_refused(read_lines(c("a,b", strrep("1,", 16385))), "16384 columns")
  expect_refused(
    read_lines(c(paste0("c", 1:16000, collapse = ","), rep("1,2", 1300))) |>
      suppressWarnings(),
    "cells; the limit"
  )
  padded <- c("a,b", rep("1,2", 5000), paste0("1,2", strrep(",", 16382)))
  expect_identical(dim(read_lines(padded)), c(5001L, 2L))
})
