# Turns a text file or a workbook into a grid of cells; see find_table().

starts_with_bytes <- function(bytes, start) {
  identical(utils::head(bytes, length(start)), as.raw(start))
}

is_zip <- function(path) {
  starts_with_bytes(readBin(path, "raw", 4), c(0x50, 0x4b, 0x03, 0x04))
}

is_workbook <- function(path) {
  is_zip(path) ||
    starts_with_bytes(readBin(path, "raw", 4), c(0xd0, 0xcf, 0x11, 0xe0))
}

read_workbook <- function(path, sheet, max_bytes, call) {
  check_installed("readxl", "to read Excel files", call)
  reading <- function(code) {
    tryCatch(code, error = function(error) {
      stop_because(
        paste("The workbook could not be read:", conditionMessage(error)),
        "Check `sheet`, or save the file again as .xlsx or .csv.", call
      )
    })
  }
  if (is_zip(path)) {
    unpacked <- reading(sum(utils::unzip(path, list = TRUE)$Length))
    check_bytes(unpacked, 5 * max_bytes, "Unpacked, the workbook has", call)
  }
  read <- if (is_zip(path)) readxl::read_xlsx else readxl::read_xls
  # Each cell keeps its own type, and the range keeps the sheet's row numbers.
  columns <- reading(read(
    path, sheet,
    range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE,
    col_types = "list", progress = FALSE, .name_repair = "minimal"
  ))
  cells <- unlist(columns, recursive = FALSE, use.names = FALSE)
  if (length(cells) == 0) stop_empty(call)
  is_time <- vapply(cells, is.object, NA)
  is_numeric <- !is_time & vapply(cells, is.numeric, NA)
  numbers <- rep(NA_real_, length(cells))
  numbers[is_numeric] <- as.double(cells[is_numeric])
  text <- character(length(cells))
  text[is_numeric] <- label_text(numbers[is_numeric])
  text[is_time] <- excel_time_text(as.double(cells[is_time]))
  other <- !is_time & !is_numeric
  text[other] <- squish(vapply(cells[other], as.character, ""))
  text[is.na(text)] <- ""
  list(
    cells = matrix(text, nrow(columns)),
    numbers = matrix(numbers, nrow(columns))
  )
}

# Excel keeps a time of day as a time on its day zero, before 1900.
excel_time_text <- function(seconds) {
  times <- .POSIXct(round(seconds, 3) + 5e-4, "UTC")
  text <- sub("\\.000$", "", format(times, "%Y-%m-%d %H:%M:%OS3"))
  sub(" 00:00:00$", "", sub("^1899\\S+ ", "", text))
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
    tell_that("Read as Windows-1252. If letters look wrong, give `encoding`.")
  }
  text
}

read_text <- function(path, encoding, call) {
  if (!is.null(encoding)) {
    check_string(encoding, "Use a name from `iconvlist()`.", call = call)
  }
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
  # A byte-order mark, and the end-of-file mark of DOS
  text <- bytewise(gsub, "^\\xef\\xbb\\xbf|\\x1a$", "", text)
  bytewise(gsub, "\r\n?", "\n", text)
}

# Matching by character takes quadratic time on one long UTF-8 string.
bytewise <- function(replace, pattern, replacement, text) {
  text <- replace(pattern, replacement, text, perl = TRUE, useBytes = TRUE)
  Encoding(text) <- "UTF-8"
  text
}

# scan() opens a quotation at any quote, so an inch mark would swallow the rows
# after it. Quotes that do not enclose a whole cell are hidden from it.
hidden_quote <- "\001"

hide_stray_quotes <- function(text, sep) {
  edge <- sprintf("[^\\n\\x{%x}]", utf8ToInt(sep))
  whole_cell <- sprintf('(?<!%s) *+"(?:[^"]++|"")*+" *+(?!%s)', edge, edge)
  bytewise(gsub, paste0(whole_cell, '(*SKIP)(*F)|"'), hidden_quote, text)
}

with_text <- function(text, read, ...) {
  connection <- rawConnection(charToRaw(text))
  on.exit(close(connection))
  read(
    connection, ...,
    quote = "\"", blank.lines.skip = FALSE, comment.char = ""
  )
}

# The cells in each row. A row that spans lines is counted at its last.
count_cells <- function(text, sep) {
  counts <- with_text(text, utils::count.fields, sep = sep)
  counts[!is.na(counts)]
}

# The separator that gives the most rows the same number of cells. The comma
# comes last, since decimal commas can line up too.
guess_separator <- function(text) {
  lines <- strsplit(substr(text, 1, 1e5), "\n", fixed = TRUE)[[1]]
  start <- paste0(utils::head(lines[nzchar(lines)], 200), "\n", collapse = "")
  candidates <- c("\t", ";", "|", ",")
  regular <- vapply(candidates, function(sep) {
    max(0, tabulate(count_cells(hide_stray_quotes(start, sep), sep))[-1])
  }, 0)
  if (all(regular == 0)) "," else candidates[regular >= 0.9 * max(regular)][1]
}

read_delimited <- function(path, sep, encoding, call) {
  usable <- rlang::is_string(sep) && grepl("^[\t -!#-~]$", sep, perl = TRUE)
  if (!is.null(sep) && !usable) {
    stop_because(
      sprintf("`sep` cannot be %s.", describe(sep)),
      "Give one character, such as \";\" or \"\\t\".", call
    )
  }
  text <- read_text(path, encoding, call)
  if (!endsWith(text, "\n")) text <- paste0(text, "\n")
  # Excel's own way to state the separator
  if (grepl("^sep=[\t;|,]\n", substr(text, 1, 6))) {
    sep <- sep %||% substr(text, 5, 5)
    text <- bytewise(sub, "^sep=.", "", text)
  }
  sep <- sep %||% guess_separator(text)
  text <- hide_stray_quotes(text, sep)
  fields <- count_cells(text, sep)
  if (max(fields) == 0) stop_empty(call)
  check_size(1 * length(fields) * max(fields), 2e8, "cells", call)
  columns <- with_text(
    text, scan,
    what = rep(list(""), max(fields)), sep = sep, fill = TRUE, quiet = TRUE,
    multi.line = FALSE, na.strings = character(), encoding = "UTF-8"
  )
  cells <- unlist(lapply(columns, each_distinct, function(cells) {
    squish(gsub(hidden_quote, "\"", cells, fixed = TRUE))
  }))
  list(cells = matrix(cells, ncol = max(fields)), fields = fields, sep = sep)
}

# Readings repeat a great deal, so text work is done once for each value.
each_distinct <- function(x, f) {
  distinct <- unique(x)
  f(distinct)[match(x, distinct)]
}
