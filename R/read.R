#' Read a plant's export
#'
#' Reads a CSV, TSV or Excel file as plants write them. It finds the encoding,
#' the separator, the header, the decimal mark and the dates for itself. What it
#' cannot tell for certain is an error that names the argument that settles it.
#'
#' @section What it handles:
#' * UTF-8 and UTF-16, with or without a byte-order mark. Other text is taken as
#'   Windows-1252, with a message. Any line ending.
#' * Title rows above the header, a row of dashes or units below it,
#'   blank rows and padded cells.
#' * Decimal points or commas, and thousands separators. A column of only values
#'   like `1,234` follows the file's other columns, or else is ambiguous.
#'   `1.234` alone has a decimal point, unless the file is separated by
#'   semicolons.
#' * Dates such as `2026-04-03`, `03.04.2026`, `13/04/2026` and `3 Apr 2026`,
#'   with or without a time. `03/04/2026` alone is ambiguous.
#'
#' A column that is at least half numbers, or half dates, may hold nothing else:
#' other text in it is reported with its row. Codes with leading zeros, or more
#' than 15 digits, stay text. So does a time of day without a date; combine two
#' such columns with `sample = as.POSIXct(paste(date, time), tz = "UTC")`.
#'
#' @param path String: the file.
#' @param sheet String or whole number: the Excel sheet. `NULL` means the first.
#'   Excel files need the package readxl.
#' @param sep String: the one character between cells.
#' @param decimal String: `"."` or `","`.
#' @param date_order String: `"dmy"`, `"mdy"` or `"ymd"`.
#' @param encoding String: an encoding that [iconv()] knows.
#' @param skip Whole number: the rows above the header.
#' @param text Character vector: columns to keep as text.
#' @param na Character vector: what marks a missing value, besides an empty
#'   cell. Case is ignored.
#' @param tz String: the time zone of times that state no offset. The default
#'   keeps them as written, so daylight saving moves none. If samples fall in
#'   the hour that repeats when clocks go back, give the plant's zone, and they
#'   are told apart where the file steps back in time.
#' @param max_bytes Number: the largest file to read.
#' @inheritParams ratio_distribution
#' @return A data frame of numeric, `Date`, `POSIXct` and character columns.
#' @examples
#' path <- system.file("extdata", "history.csv", package = "ratiochart")
#' writeLines(readLines(path, n = 5))
#' head(read_measurements(path))
#' @export
read_measurements <- function(path, ..., sheet = NULL, sep = NULL,
                              decimal = NULL, date_order = NULL,
                              encoding = NULL, skip = NULL, text = NULL,
                              na = c("NA", "n/a", "#N/A", "NaN", "null", "-"),
                              tz = "UTC", max_bytes = 2e8) {
  check_no_dots(...)
  call <- current_env()
  check_string(path, "Give the file's name.")
  skip <- check_optional(skip, count_rule(1e9, "It counts rows.", from = 0))
  max_bytes <- check_number(max_bytes, positive_rule(1, 2e9, "It is in bytes."))
  options <- read_options(decimal, date_order, text, na, tz, call)
  check_file(path, max_bytes, call)

  grid <- if (is_workbook(path)) {
    read_workbook(path, sheet, max_bytes, call)
  } else {
    read_delimited(path, sep, encoding, call)
  }
  options$sep <- grid$sep
  type_columns(find_table(grid, skip, na, call), options, call)
}

read_options <- function(decimal, date_order, text, na, tz, call) {
  if (!is.null(decimal)) check_choice(decimal, c(".", ","), call = call)
  if (!is.null(date_order)) {
    check_choice(date_order, c("dmy", "mdy", "ymd"), call = call)
  }
  if (!rlang::is_string(tz, "UTC") && !rlang::is_string(tz, OlsonNames())) {
    stop_because(
      sprintf("`tz` cannot be %s.", describe(tz)),
      "Use a name from `OlsonNames()`, such as \"Europe/Rome\".", call
    )
  }
  lists <- list(text = text, na = na)
  for (arg in names(lists)) {
    if (!is.null(lists[[arg]]) && !is.character(lists[[arg]])) {
      stop_because(
        sprintf("`%s` cannot be %s.", arg, describe(lists[[arg]])),
        "Give a character vector.", call
      )
    }
  }
  list(
    decimal = decimal, date_order = date_order, text = text, na = na, tz = tz
  )
}

check_file <- function(path, max_bytes, call) {
  if (!utils::file_test("-f", path) || file.access(path, 4) != 0) {
    stop_because(
      sprintf("There is no readable file %s.", quoted(path)),
      sprintf("Check `path`. The working folder is %s.", quoted(getwd())), call
    )
  }
  if (file.size(path) == 0) stop_empty(call)
  check_bytes(file.size(path), max_bytes, "The file has", call)
}

check_bytes <- function(bytes, max_bytes, what, call) {
  if (bytes > max_bytes) {
    stop_because(
      sprintf(
        "%s %s, and the limit is %s.", what, counted(bytes, "byte"),
        count_text(max_bytes)
      ),
      "Split the file, or raise `max_bytes`.", call
    )
  }
}

stop_empty <- function(call) {
  stop_because(
    "The file has no rows of data.",
    "Check the export, and any `sheet` or `skip`.",
    call
  )
}

# A grid has `cells`, a character matrix with a row for each row of the file.
# A text file adds each row's `fields`, and a workbook its cells' `numbers`.
# This finds the table in it: column `names`, and the `rows` and `columns` used.
find_table <- function(grid, skip, na, call) {
  filled <- grid$cells != ""
  rows <- which(rowSums(filled) > 0)
  rows <- rows[rows > (skip %||% 0)]
  if (length(rows) < 2) stop_empty(call)
  header <- rows[1]
  if (is.null(skip)) header <- find_header(grid$cells, rows, na, call)
  rows <- rows[rows > header]
  if (length(rows) > 0 && is_underline(grid$cells[rows[1], ])) rows <- rows[-1]
  if (length(rows) == 0) stop_empty(call)
  warn_of_total(grid$cells, utils::tail(rows, 6))
  if (!is.null(grid$fields)) check_row_lengths(grid, filled, header, rows, call)

  grid$columns <- which(colSums(filled[c(header, rows), , drop = FALSE]) > 0)
  grid$rows <- rows
  grid$names <- gsub("\\s*\n\\s*", " ", grid$cells[header, grid$columns])
  unnamed <- grid$names == ""
  grid$names[unnamed] <- paste0("column_", grid$columns[unnamed])
  grid
}

# A row under the header that holds only dashes, or units such as [kg].
is_underline <- function(cells) {
  units <- "[mk\u00b5]?[gml]|cm|t|lbs?|oz|%"
  pattern <- sprintf("^([-=]*|\\[.*\\]|\\(.*\\)|%s)$", units)
  all(grepl(pattern, tolower(cells), perl = TRUE))
}

warn_of_total <- function(cells, rows) {
  first <- vapply(rows, function(row) cells[row, cells[row, ] != ""][1], "")
  words <- "(grand )?totals?|sum|mean|average|avg|std? ?dev|min|max|count"
  found <- grepl(sprintf("^(%s)[:.]?$", words), tolower(first))
  if (any(found)) {
    warn_that(
      sprintf(
        "In %s of the file, %s looks like a summary, not a sample.",
        named("row", rows[found]), listed(quoted(first[found]))
      ),
      "If so, remove it from the file."
    )
  }
}

# The header is the widest row without numbers above the first full row of data.
find_header <- function(cells, rows, na, call) {
  rows <- utils::head(rows, 200)
  top <- cells[rows, , drop = FALSE]
  width <- rowSums(top != "")
  is_value <- is_number(top) | !is.na(date_form(top)) |
    tolower(top) %in% setdiff(tolower(na), "")
  values <- rowSums(array(is_value, dim(top)))
  lower <- seq_along(rows) > length(rows) / 2
  usual <- function(counts) floor(stats::median(counts[lower]))
  if (usual(values) == 0) {
    return(rows[which.max(width >= usual(width))])
  }
  first_data <- which.max(values >= usual(values) & width >= usual(width))
  above <- which(seq_along(rows) < first_data & width > usual(width) / 2)
  if (length(above) == 0) {
    stop_because(
      sprintf(
        "No header was found above the data in row %d.", rows[first_data]
      ),
      "Add a row of column names, or give `skip` or `sep`.", call
    )
  }
  if (any(values[above] == 0)) above <- above[values[above] == 0]
  above <- above[width[above] == max(width[above])]
  # Of equals, the last that could be names: not units, and nothing twice.
  could_name <- vapply(above, function(i) {
    !is_underline(top[i, ]) && !anyDuplicated(top[i, top[i, ] != ""])
  }, NA)
  rows[max(above[1], above[could_name & values[above] == 0])]
}

check_row_lengths <- function(grid, filled, header, rows, call) {
  beyond <- seq_len(ncol(filled)) > grid$fields[header]
  long <- rows[rowSums(filled[rows, beyond, drop = FALSE]) > 0]
  if (length(long) > 0) {
    stop_because(
      sprintf(
        "Row %d of the file has %d cells, but the header in row %d has %d.",
        long[1], grid$fields[long[1]], header, grid$fields[header]
      ),
      "Quote any cell that holds the separator, or give `sep` or `skip`.",
      call
    )
  }
  short <- rows[grid$fields[rows] < max(which(filled[header, ]))]
  if (length(short) > 0) {
    warn_that(
      sprintf("Too few cells in %s of the file.", named("row", short)),
      "The rest are read as missing. Check that the export was not cut short."
    )
  }
}
