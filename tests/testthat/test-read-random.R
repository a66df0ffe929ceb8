pick <- function(...) sample(list(...), 1)[[1]]

random_table <- function() {
  count <- pick(1, 2, 5, 40)
  words <- c("K\u00f6ln", "a b", "x;y", "p,q", "5\" pipe", "two\nlines", "A|B")
  data.frame(
    taken = as.POSIXct("2026-03-13 06:00", "UTC") +
      60 * cumsum(sample(900, count)),
    site = sample(words, count, replace = TRUE),
    x = as.numeric(sprintf("%.2f", runif(count, -50, 50))),
    y = as.numeric(sprintf("%.1f", runif(count, 900, 2e6))),
    lot = sprintf("%05d", sample(999, count))
  )[sample(5)]
}

in_random_dialect <- function(table) {
  sep <- pick(",", ";", "\t", "|")
  mark <- pick(".", ",")
  group <- pick("", "", "'", setdiff(c(".", ","), mark))
  number <- function(x, digits) {
    formatC(
      x, format = "f", digits = digits, big.mark = group, decimal.mark = mark
    )
  }
  table$x <- number(table$x, 2)
  table$y <- number(table$y, 1)
  table$taken <- withr::with_locale(c(LC_TIME = "C"), format(table$taken, pick(
    "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M:%S",
    "%m/%d/%Y %I:%M %p", "%d %b %Y %H:%M", "%d/%m/%Y %H.%M.%S"
  )))
  always <- pick(TRUE, FALSE)
  pad <- pick("", " ")
  cells <- lapply(Map(c, names(table), table), function(text) {
    needs <- always | grepl("[\n\"]", text) | grepl(sep, text, fixed = TRUE)
    text[needs] <- paste0("\"", gsub("\"", "\"\"", text[needs]), "\"")
    paste0(pad, text, pad)
  })
  lines <- paste0(
    do.call(paste, c(unname(cells), sep = sep)), pick("", "", sep)
  )
  c(
    pick(
      NULL, "Weights, line 2",
      c("Report", paste0("Printed", sep, "2026-04-01"), "")
    ),
    lines[1], pick(NULL, NULL, strrep("-", 30)), lines[-1],
    pick(NULL, "", "END", c("", paste(nrow(table), "rows")))
  )
}

test_that("a table in a random dialect is read back as it was", {
  skip_on_cran()
  withr::local_seed(1)
  for (i in 1:300) {
    table <- random_table()
    lines <- in_random_dialect(table)
    encoding <- pick(
      list(), list(start = c(0xef, 0xbb, 0xbf)), list(to = "CP1252"),
      list(to = "UTF-16LE", start = 255:254)
    )
    found <- do.call(
      read_lines, c(list(lines, ending = pick("\n", "\r\n", "\r")), encoding)
    )
    expect_identical(found, table, info = paste(lines, collapse = "\n"))
  }
})

damaged <- function(bytes) {
  odd <- c(charToRaw("\"\n\r,;\t| .-:/09e"), as.raw(c(0, 0x1a, 0xc3, 0xff)))
  for (i in seq_len(pick(1, 3, 10))) {
    at <- sample(length(bytes), 1)
    bytes <- switch(sample(5, 1, prob = c(4, 4, 4, 1, 1)),
      replace(bytes, at, sample(odd, 1)),
      append(bytes, sample(odd, pick(1, 4), replace = TRUE), at),
      if (length(bytes) > 1) bytes[-at] else bytes,
      bytes[seq_len(at)],
      c(bytes[at:length(bytes)], bytes)
    )
  }
  bytes
}

test_that("a damaged file gives a table or a ratiochart_error", {
  skip_on_cran()
  withr::local_seed(2)
  path <- withr::local_tempfile()
  files <- list.files(case_file(""), "\\.", full.names = TRUE)
  options <- list(
    list(), list(), list(), list(col_names = FALSE), list(skip = 1),
    list(sep = " "), list(timestamp = c("date", "time"), tz = "Europe/Rome"),
    list(fill = "sample"), list(names_from = "sample", values_from = "x")
  )
  faults <- lapply(seq_len(
    as.numeric(Sys.getenv("RATIOCHART_FUZZ", 1000))
  ), function(i) {
    bytes <- if (i %% 3 == 0) {
      charToRaw(paste(in_random_dialect(random_table()), collapse = "\n"))
    } else {
      readBin(sample(files, 1), "raw", 1e5)
    }
    writeBin(damaged(bytes), path)
    given <- sample(options, 1)[[1]]
    tryCatch(
      {
        data <- told(do.call(read_measurements, c(list(path), given)))$value
        stopifnot(
          is.data.frame(data), lengths(data) == nrow(data), !anyNA(names(data))
        )
        told(monitor(single_chart, data, x, y, sample))
        NULL
      },
      ratiochart_error = function(error) NULL,
      condition = function(problem) {
        paste(i, conditionMessage(problem), deparse(conditionCall(problem))[1])
      }
    )
  })
  expect_identical(as.character(unlist(faults)), character())
})
