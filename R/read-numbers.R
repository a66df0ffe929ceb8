# The rules for numbers. They work on a column's shapes, and the core converts.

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

plain_numbers <- function(text, mark) {
  digits <- gsub(sprintf("[^-+0-9eE%s]", mark), "", text, perl = TRUE)
  suppressWarnings(as.numeric(chartr(",", ".", digits)))
}

is_known_unit <- function(text) {
  unit <- paste0(
    "[mkc\u00b5\u03bcund]?(?:g|m[23\u00b2\u00b3]?|[lL]|s|mol|S)|",
    "t|h|min|lbs?|oz|",
    "ct|gr|Kg|KG|pp[mbt]|(?:wt|vol|mol)?\\.?%|\u2030|\u00b0[CF]?|deg ?[CF]?|",
    "[mk]?(?:bar|Pa|W|Wh|Hz|Ohm|ohm)|[mk][VAN]|k?Nm|IU|psi|rpm|pcs|NTU|pH"
  )
  grepl(sprintf("^(?:(?:%s)(?:/(?:%s))?)?$", unit, unit), text, perl = TRUE)
}

# A sign, digits and a unit. Some systems write a minus last.
number_parts <- function(text) {
  parts <- captured(paste0(
    "^([-+\u2212]?)\\h*([\\d.,'\u2019\\h]*\\d[.,]?(?:[eE][-+]?\\d+)?|Inf)(-?)",
    "\\h*([%\u2030\u00b0\\p{L}][%\u00b0\u00b2\u00b3\\p{L}/]{0,7})?$"
  ), text)
  digits <- parts$text[, 2]
  point <- fits_mark(digits, ".")
  comma <- fits_mark(digits, ",")
  minus <- parts$text[, 1] %in% c("-", "\u2212") | parts$text[, 3] == "-"
  list(
    fits = parts$found & (point | comma), point = point, comma = comma,
    digits = digits, unit = parts$text[, 4], from = parts$from[, 2],
    length = parts$length[, 2], sign = 1 - 2 * minus
  )
}

# Codes with leading zeros or too many digits, and pack sizes such as 250 g.
is_codes <- function(column) {
  shapes <- column$grid$shapes[column$shape]
  if (any(grepl("[.,]", shapes))) {
    return(FALSE)
  }
  any(grepl("^(0\\d+|\\d{16,})$", shapes)) ||
    (sum(column$count) >= 10 && all(
      grepl("\\d\\h*\\p{L}+$", shapes, perl = TRUE)
    ) &&
      length(unique(texts_of(column))) <= sqrt(sum(column$count)) / 2 + 1)
}

number_column <- function(column, options, likes = list()) {
  shapes <- column$grid$shapes[column$shape]
  written <- column$shape != typed_shape
  parts <- number_parts(shapes)
  check_number_shapes(column, parts, written)
  numbers_with <- function(mark) {
    converted_numbers(column, parts, written, mark, options)
  }
  found <- if (is.null(options$decimal)) {
    decimal_mark(column, parts, written, numbers_with, likes)
  } else {
    list(mark = options$decimal)
  }
  fits <- if (found$mark == ".") parts$point else parts$comma
  if (any(written & !fits)) {
    fault_at(
      column, cells_with(column, written & !fits),
      sprintf("does not fit the decimal mark \"%s\"", found$mark),
      "Use one decimal mark in a column, and check `decimal`."
    )
  }
  values <- numbers_with(found$mark)
  if (is.null(options$decimal)) {
    check_thousands(column, parts, values, found$mark)
  }
  if (is_numbering(column, shapes, values)) {
    return(list(values = texts_of(column)))
  }
  # A plain whole number spells itself.
  plain <- all(!written | grepl("^-?(0|9{1,15})$", shapes))
  list(
    values = values, mark = if (isTRUE(found$proven)) found$mark,
    is_assumed = isTRUE(found$assumed),
    unit = if (any(nzchar(parts$unit[written]))) parts$unit[written][1],
    spelling = if (!plain) spelling_of(column, shapes, parts)
  )
}

# A number's digits and its shape give its text again, at a byte a cell.
spelling_of <- function(column, shapes, parts) {
  digits <- nchar(gsub("\\D", "", parts$digits))
  if (length(shapes) > 255 || any(digits > 15 | grepl("[eE]", parts$digits))) {
    return(texts_of(column))
  }
  list(
    codes = core_shape_codes(column$grid$handle, column$index, column$shape),
    shapes = shapes
  )
}

# The text of numbers that have such a spelling.
spelled_numbers <- function(values, spelling) {
  if (is.character(spelling)) {
    return(spelling)
  }
  text <- rep(NA_character_, length(values))
  codes <- replace(as.integer(spelling$codes), is.na(values), 0L)
  for (code in setdiff(codes, 0L)) {
    at <- which(codes == code)
    text[at] <- each_distinct(values[at], function(values) {
      in_shape(values, spelling$shapes[code])
    })
  }
  text
}

in_shape <- function(values, shape) {
  # A workbook's own numbers have none.
  if (shape == "") {
    return(label_text(values))
  }
  number <- number_parts(shape)$digits
  count <- nchar(gsub("\\D", "", number))
  # After a first digit that is not 0, the digits are the significant ones.
  digits <- if (grepl("^[0.,]", number)) {
    decimals <- nchar(sub("^[^.,]*[.,]?", "", number))
    sprintf("%0*.0f", count, abs(values) * 10^decimals)
  } else {
    gsub("\\.|e.*", "", sprintf("%.*e", count - 1L, abs(values)))
  }
  places <- gregexpr("\\d", shape)[[1]]
  text <- rep(shape, length(values))
  for (i in seq_len(count)) {
    substr(text, places[i], places[i]) <- substr(digits, i, i)
  }
  text
}

check_number_shapes <- function(column, parts, written) {
  if (any(written & !parts$fits)) {
    fault_at(
      column, cells_with(column, written & !parts$fits), "is not a number",
      keep_text_fix(column)
    )
  }
  unit <- ifelse(written, parts$unit, "")
  if (any(unit != unit[1])) {
    counts <- rowsum(column$count, unit, reorder = FALSE)
    usual <- rownames(counts)[which.max(counts)]
    fault_at(
      column, cells_with(column, unit != usual),
      if (usual == "") {
        "is not a number like the others"
      } else {
        sprintf("is not in the same unit as the others, which are in %s", usual)
      },
      paste(
        "Correct that cell. If it has a unit of measure, such as kg, use the",
        "same one in the whole column."
      )
    )
  }
}

converted_numbers <- function(column, parts, written, mark, options) {
  grid <- column$grid
  values <- if (any(written)) {
    layouts <- c(
      lapply(parts[c("from", "length", "sign")], `[`, written),
      list(shape = column$shape[written], mark = rep(mark, sum(written)))
    )
    core_numbers(grid$handle, column$index, layouts)
  } else {
    rep(NA_real_, length(column$lines))
  }
  if (!all(written)) {
    typed <- which(cells_with(column, !written))
    own <- grid$numbers[[as.character(column$index)]]
    values[typed] <- own$value[match(column$lines[typed], own$line)]
  }
  for (code in options$na_numbers) values[which(values == code)] <- NA
  values
}

usual_size <- function(values) {
  stats::median(abs(utils::head(values, 1000)), na.rm = TRUE)
}

is_alike <- function(a, b) isTRUE(abs(log10(a / b)) < 1)

marks_of_likes <- function(likes, numbers_with) {
  unique(unlist(lapply(likes, function(like) {
    size <- usual_size(numbers_with(like$mark))
    if (is_alike(size, usual_size(like$values))) like$mark
  })))
}

is_customary <- function(mark, sep, may_group) {
  if (identical(mark, ",")) {
    return(sep == ";" && !may_group)
  }
  identical(mark, ".") && sep != ";" && (sep == "," || !may_group)
}

# A column's own values decide. If all are like 1,234, the separator does, or
# else a column of numbers of the same size.
decimal_mark <- function(column, parts, written, numbers_with, likes) {
  weight <- written * column$count
  proof <- c(
    "." = sum(weight[parts$point & !parts$comma]),
    "," = sum(weight[parts$comma & !parts$point])
  )
  if (any(proof > 0)) {
    return(list(mark = names(which.max(proof)), proven = TRUE))
  }
  marked <- written & grepl("[.,]", parts$digits)
  if (!any(marked)) {
    return(list(mark = "."))
  }
  own <- unique(gsub("[^.,]", "", parts$digits[marked]))
  # Values such as 987 beside 1.234 hint that the mark groups thousands.
  hundreds <- any(written & grepl("^999$", parts$digits)) &&
    !any(grepl("^99+[.,]", parts$digits[marked]))
  by_custom <- is_customary(own, column$grid$sep %||% "", hundreds)
  marks <- marks_of_likes(likes, numbers_with)
  # Text among a workbook's real numbers was typed by hand, in any style.
  if (all(by_custom, own == ",", written)) {
    return(list(mark = own, proven = TRUE))
  }
  if (all(by_custom, own == ".", !identical(marks, ","))) {
    return(list(mark = own, assumed = TRUE))
  }
  if (length(marks) != 1 || !all(written)) {
    fault_ambiguous(column, cells_with(column, marked), needs_mark = TRUE)
  }
  list(mark = marks)
}

fault_ambiguous <- function(column, bad, needs_mark = FALSE) {
  fault_at(
    column, bad,
    "is ambiguous: its point or comma may mark decimals or thousands",
    "Give `decimal = \",\"` or `decimal = \".\"`.", needs_mark
  )
}

# Among 1,435 and 1,437, a lone 1.436 is a slip and not a thousand times more.
check_thousands <- function(column, parts, values, mark) {
  shapes <- grepl("^\\d+[.,]\\d{3}$", parts$digits) &
    !grepl(mark, parts$digits, fixed = TRUE)
  if (!any(shapes) || all(shapes)) {
    return(invisible())
  }
  grouped <- cells_with(column, shapes)
  slips <- grouped & abs(values) > 100 * max(
    0, abs(values[!grouped]), na.rm = TRUE
  )
  if (any(slips, na.rm = TRUE)) fault_ambiguous(column, slips %in% TRUE)
}

# Lots such as 26.8, 26.9 and 26.10 count up only as pairs of whole numbers.
is_numbering <- function(column, shapes, values) {
  if (length(shapes) < 2 || !all(grepl("^\\d+\\.\\d+$", shapes)) ||
    length(values) > 1e4 || !isTRUE(is.unsorted(values))) {
    return(FALSE)
  }
  text <- texts_of(column)
  minor <- as.numeric(sub(".*\\.", "", text))
  steps <- diff(minor)[diff(floor(values)) == 0]
  any(steps == 1 & minor[-1][diff(floor(values)) == 0] == 10) &&
    !is.unsorted(floor(values)) && all(steps %in% 0:1)
}
