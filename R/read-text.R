# Turns a text file into a grid: finds its encoding and its separator.

starts_with_bytes <- function(bytes, start) {
  identical(utils::head(bytes, length(start)), as.raw(start))
}

guess_encoding <- function(bytes) {
  start <- utils::head(bytes, 2000)
  nuls <- start == 0
  if (starts_with_bytes(bytes, c(0xff, 0xfe, 0, 0))) {
    "UTF-32LE"
  } else if (starts_with_bytes(bytes, c(0xff, 0xfe))) {
    "UTF-16LE"
  } else if (starts_with_bytes(bytes, c(0xfe, 0xff))) {
    "UTF-16BE"
  } else if (mean(nuls) > 0.25) {
    if (mean(which(nuls) %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
  } else {
    "UTF-8"
  }
}

# Text that is not UTF-8 is taken as Windows-1252, unless some of it is UTF-8:
# then it is damaged, and any guess would garble it.
as_windows_text <- function(bytes) {
  if (any(bytes == 0)) {
    return(NA)
  }
  utf8_letter <- "[\\xc3-\\xc5][\\x80-\\xbf]"
  if (grepl(utf8_letter, rawToChar(bytes), perl = TRUE, useBytes = TRUE)) {
    return(NA)
  }
  text <- iconv(list(bytes), "CP1252", "UTF-8")
  if (!is.na(text)) {
    note_that(
      "Read as Windows-1252. If letters look wrong, give the file's `encoding`."
    )
  }
  text
}

utf8_bytes <- function(path, encoding, call) {
  bytes <- readBin(path, "raw", file.size(path))
  from <- encoding %||% guess_encoding(bytes)
  text <- tryCatch(iconv(list(bytes), from, "UTF-8"), error = function(e) NA)
  if (!is.na(text) && !validUTF8(text)) text <- NA
  if (is.na(text) && is.null(encoding)) text <- as_windows_text(bytes)
  if (is.na(text)) {
    stop_because(
      sprintf("The file is not text in %s.", encoding %||% "any one encoding"),
      "Give its `encoding`, or save it as CSV in UTF-8 or as .xlsx.", call
    )
  }
  charToRaw(text)
}

text_grid <- function(path, options, call) {
  start <- readBin(path, "raw", sample_bytes)
  if (is.null(options$encoding) && core_is_text(first_lines(start))) {
    grid <- split_with(start, options, call, function(...) {
      core_split_file(enc2native(path), file.size(path), ...)
    })
    if (!is.null(grid)) {
      return(new_grid(grid))
    }
  }
  bytes <- utf8_bytes(path, options$encoding, call)
  start <- utils::head(bytes, sample_bytes)
  new_grid(
    split_with(start, options, call, function(...) core_split(bytes, ...))
  )
}

# The dialect is guessed from so many of the first bytes.
sample_bytes <- 1e5

split_with <- function(start, options, call, split) {
  start <- first_lines(start)
  skip <- if (starts_with_bytes(start, c(0xef, 0xbb, 0xbf))) 3L else 0L
  sep <- options$sep
  # Excel's own way to state the separator
  opening <- rawToChar(utils::head(start[seq_along(start) > skip], 6))
  if (grepl("^sep=[\t;|,][\r\n]", opening, useBytes = TRUE)) {
    sep <- sep %||% rawToChar(start[skip + 5])
    skip <- skip + 5L
  }
  dialect <- guess_dialect(start[seq_along(start) > skip], sep, options, call)
  from_core(split(skip, dialect, options), call)
}

# The first 200 lines, or what there is of them, not cut within a letter.
first_lines <- function(bytes) {
  ends <- which(bytes == as.raw(10))
  if (length(ends) == 0) ends <- which(bytes == as.raw(13))
  if (length(ends) < 200 && length(bytes) < sample_bytes) {
    return(bytes)
  }
  bytes[seq_len(
    max(0, utils::head(ends, 200), if (length(ends) == 0) which(bytes < 0x80))
  )]
}

new_dialect <- function(sep, gap = 0L) list(sep = sep, gap = gap, fields = 0L)

# The one that finds the most values in rows of one length, under a header. The
# comma comes late, since decimal commas can line up too, and spaces last.
guess_dialect <- function(start, sep, options, call) {
  if (!is.null(sep) && sep != " ") {
    return(new_dialect(sep))
  }
  dialects <- c(
    if (is.null(sep)) lapply(c("\t", ";", "|", ","), new_dialect),
    list(new_dialect(" ", 2L), new_dialect(" ", 1L), new_dialect(" "))
  )
  fits <- lapply(dialects, dialect_fit, start, options, call)
  # Padded cells, and dates with their times, also fall apart at spaces.
  score <- vapply(fits, function(fit) {
    fit$score / if (fit$dialect$sep == " ") 3 else 1
  }, 0)
  headed <- vapply(fits, `[[`, NA, "headed") | !isTRUE(options$col_names)
  good <- headed & score > 0 & score >= 0.9 * max(0, score[headed])
  if (!any(good) && is.null(sep) && is_one_column(start)) {
    return(new_dialect("\t"))
  }
  fits[[which.max(if (any(good)) good else score)]]$dialect
}

dialect_fit <- function(dialect, start, options, call) {
  if (!any(start == charToRaw(dialect$sep))) {
    return(list(dialect = dialect, score = 0, headed = FALSE))
  }
  options$limits[] <- 2e9
  grid <- new_grid(from_core(core_split(start, 0L, dialect, options), call))
  on.exit(core_release(grid$handle))
  cells <- cells_of(grid, seq_along(grid$line))
  values <- tabulate(cells$row[cells$kind != "text"], length(grid$line))
  width <- tabulate(cells$row, length(grid$line))
  fields <- fields_in(grid)
  # Prose splits at spaces too, but into no values.
  worth <- (fields > 1) * (pmin(values, 10) + (dialect$sep != " ") / 100)
  if (!any(worth > 0)) {
    return(list(dialect = dialect, score = 0, headed = FALSE))
  }
  by_length <- rowsum(worth^2, fields)
  usual <- as.integer(rownames(by_length))[which.max(by_length)]
  dialect$fields <- usual
  # A row may end in a separator that its header lacks.
  full <- max(2, stats::median(width[fields == usual & worth > 0]))
  is_wide <- fields == usual | (dialect$sep != " " & fields >= full)
  is_words <- values == 0 | values < stats::median(values[fields == usual])
  list(
    dialect = dialect, score = sum(worth[fields == usual]),
    headed = any(is_wide & is_words)
  )
}

# Such as a column of numbers with decimal commas, under one name.
is_one_column <- function(start) {
  lines <- strsplit(rawToChar(start), "[\r\n]+", useBytes = TRUE)[[1]]
  Encoding(lines) <- "UTF-8"
  all(is_number(squish(utils::tail(lines, ceiling(length(lines) / 2)))))
}
