# Gives each column of a table its type.
type_columns <- function(grid, options, call) {
  as_text <- vapply(options$text, find_column, "", grid$names, "text", call)
  columns <- Map(function(name, j) {
    read_column(grid, name, j, options$na, name %in% as_text)
  }, grid$names, grid$columns)
  is_numeric <- vapply(columns, function(column) column$kind == "number", NA)
  marks <- unique(unlist(lapply(columns[is_numeric], proven_marks)))
  new_table(lapply(columns, function(column) {
    values <- switch(column$kind,
      number = parse_numbers(column, marks, options, call),
      date = parse_dates(column, options, call),
      text = column$values
    )
    if (column$kind == "date") {
      return(values)
    }
    values <- values[column$index]
    if (column$kind == "number") values[column$typed] <- column$numbers
    values
  }))
}

# A column's distinct `values`, each cell's `index` among them, and its kind.
# `typed` cells are those that a workbook holds as `numbers`.
read_column <- function(grid, name, j, na, keep_text) {
  cells <- grid$cells[grid$rows, j]
  values <- unique(cells)
  values <- values[!tolower(values) %in% c("", tolower(na))]
  index <- match(cells, values)
  counts <- tabulate(index, length(values))
  at_least_half <- function(is) 2 * sum(counts[is]) >= sum(counts)
  is_code <- grepl("^(0\\d+|\\d{16,})$", values, perl = TRUE)
  kind <- if (keep_text || (any(is_code) && !any(grepl("[.,]", values)))) {
    "text"
  } else if (at_least_half(is_number(values))) {
    "number"
  } else if (at_least_half(!is.na(date_form(values)))) {
    "date"
  } else {
    "text"
  }
  numbers <- grid$numbers[grid$rows, j]
  typed <- which(!is.na(numbers) & !is.na(index))
  if (kind == "number" && length(typed) > 0) {
    cells[typed] <- NA
    values <- intersect(values, cells)
    index <- match(cells, values)
  }
  list(
    name = name, kind = kind, values = values, index = index, rows = grid$rows,
    typed = typed, numbers = as.double(numbers[typed])
  )
}

# An error about the first cell that holds one of the `bad` values.
stop_at_cell <- function(column, bad, cause, fix, call) {
  at <- which(bad[column$index])
  stop_because(
    sprintf(
      "In column `%s`, row %d of the file, %s %s.%s",
      column$name, column$rows[at[1]],
      quoted(column$values[column$index[at[1]]]),
      cause,
      if (length(at) > 1) sprintf(" (%d such cells.)", length(at)) else ""
    ),
    fix, call
  )
}

keep_text_fix <- function(column) {
  sprintf(
    "Correct it, list it in `na`, or keep the column with `text = %s`.",
    quoted(column$name)
  )
}

# Whether text is a number when `mark` is the decimal mark. Thousands come in
# threes and never after a lone 0, so 0,435 is never 435.
fits_mark <- function(text, mark) {
  other <- if (mark == ".") "," else "."
  groups <- sprintf("^[-+\u2212]?(?:%s)$", paste0(
    "(?:\\d+|[1-9]\\d{0,2}(?:[", other, "'\u2019\\h]\\d{3})+",
    if (mark == ".") "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}",
    "|(?=[", mark, "]\\d))(?:[", mark, "]\\d*)?(?:[eE][-+]?\\d+)?|Inf"
  ))
  grepl(groups, text, perl = TRUE)
}

is_number <- function(text) fits_mark(text, ".") | fits_mark(text, ",")

# The decimal marks that some value in the column requires.
proven_marks <- function(column) {
  point <- fits_mark(column$values, ".")
  comma <- fits_mark(column$values, ",")
  c(".", ",")[c(any(point & !comma), any(comma & !point))]
}

parse_numbers <- function(column, file_marks, options, call) {
  values <- column$values
  if (!all(is_number(values))) {
    stop_at_cell(
      column, !is_number(values), "is not a number", keep_text_fix(column), call
    )
  }
  mark <- options$decimal %||%
    decimal_mark(column, file_marks, options$sep, call)
  if (!all(fits_mark(values, mark))) {
    stop_at_cell(
      column, !fits_mark(values, mark),
      sprintf("does not fit the decimal mark \"%s\"", mark),
      "Use one decimal mark in a column, and check `decimal`.", call
    )
  }
  values <- sub("\u2212", "-", values, fixed = TRUE)
  digits <- gsub(sprintf("[^-+0-9eEInf%s]", mark), "", values, perl = TRUE)
  numbers <- as.numeric(chartr(",", ".", digits))
  if (is.null(options$decimal)) check_thousands(column, numbers, mark, call)
  numbers
}

# Among 1,435 and 1,437, a lone 1.436 is a slip and not a thousand times more.
check_thousands <- function(column, numbers, mark, call) {
  grouped <- grepl("^[-+]?\\d+[.,]\\d{3}$", column$values) &
    !grepl(mark, column$values, fixed = TRUE)
  others <- c(numbers[!grouped], column$numbers)
  if (any(grouped) && length(others) > 0) {
    slips <- grouped & abs(numbers) > 100 * max(abs(others))
    if (any(slips)) stop_ambiguous(column, slips, call)
  }
}

stop_ambiguous <- function(column, bad, call) {
  stop_at_cell(
    column, bad, "is ambiguous: the mark may be for decimals or thousands",
    "Give `decimal = \",\"` or `decimal = \".\"`.", call
  )
}

decimal_mark <- function(column, file_marks, sep, call) {
  values <- column$values
  own <- proven_marks(column)
  if (length(own) > 0) {
    fitting <- vapply(own, function(mark) sum(fits_mark(values, mark)), 0)
    return(own[which.max(fitting)])
  }
  # Text among a workbook's real numbers was typed by hand, in any style.
  if (length(file_marks) == 1 && length(column$typed) == 0) {
    return(file_marks)
  }
  # Values such as 987 beside 1.234 hint that the point marks thousands.
  doubt_points <- identical(sep, ";") ||
    (!identical(sep, ",") && any(grepl("^\\d{3}$", values)))
  ambiguous <- grepl(if (doubt_points) "[.,]" else ",", values)
  if (any(ambiguous)) stop_ambiguous(column, ambiguous, call)
  "."
}
