# Tells a table's rows of data from its summaries, rules and footers.

data_rows <- function(grid, header, options) {
  count <- length(grid$line)
  rows <- if (count > header$last) (header$last + 1):count else integer()
  census <- census_of(grid, rows)
  kinds <- vapply(census, kind_of, "", grid)
  if (length(rows) == 0) {
    return(list(rows = rows, census = census))
  }
  spared <- which(header$names %in% c(options$names_from, options$text))
  bare <- rows[valueless(grid, census, kinds, length(rows))]
  summaries <- rows[summary_places(grid, census, kinds, spared, rows, bare)]
  others <- other_rows(grid, setdiff(bare, summaries), rows, header, kinds)
  if (length(summaries) + length(others) == 0) {
    summaries <- unlabelled_total(grid, census, kinds, rows)
  }
  if (length(summaries) > 0) {
    warn_that(
      sprintf(
        "Left out as a summary, such as a total, and not a reading: %s.",
        place_text(grid$file, grid$line[summaries])
      ),
      paste(
        "If they are readings, give `text` the name of the column that labels",
        "them."
      )
    )
  }
  note_left_out(grid, others, "dividing lines, footers or remarks")
  if (length(summaries) + length(others) > 0) {
    rows <- setdiff(rows, c(summaries, others))
    census <- census_of(grid, rows)
  }
  core_select(grid$handle, rows)
  list(rows = rows, census = census)
}

# The places of rows that have no value in any column of values.
valueless <- function(grid, census, kinds, count) {
  columns <- which(kinds %in% c("number", "date", "time"))
  full <- vapply(columns, function(j) {
    sum(census[[j]]$count[grid$kinds[census[[j]]$shape] == kinds[j]]) == count
  }, NA)
  if (any(full) || length(columns) == 0) {
    return(integer())
  }
  places <- seq_len(count)
  for (j in columns) {
    found <- grid$kinds[core_shapes(grid$handle, j)[places]]
    places <- places[found != kinds[j] & found != "mark"]
    if (length(places) == 0) break
  }
  places
}

footer_words <- paste0(
  "(?i)^\\W*(end|eof|end of \\w+|page \\d.*|\\d+ (rows?|records?|lines?)\\b.*)",
  "\\W*$"
)

# Of the rows with no value, those that are not a sample with gaps or faults.
other_rows <- function(grid, bare, rows, header, kinds) {
  if (length(bare) == 0) {
    return(bare)
  }
  cells <- cells_of(grid, bare)
  count <- function(is) tabulate(match(cells$row[is], bare), length(bare))
  named <- if (is.null(header$names)) {
    seq_along(kinds)
  } else {
    which(!is.na(header$names))
  }
  width <- count(TRUE)
  misfits <- count(cells$kind != "missing" & kinds[cells$column] != "text")
  is_short <- !is.null(grid$sep) & fields_in(grid, bare) < max(named)
  is_last <- bare > max(0, setdiff(rows, bare))
  alone <- width == 1 & length(named) > 1
  bare[
    bare %in% rule_rows(cells) |
      count(paste(cells$column, cells$text) %in% header$cells) == width |
      count(cells$column %in% named) == 0 |
      (misfits > 0 & width <= length(named) / 2) |
      (width == 1 & count(grepl(footer_words, cells$text, perl = TRUE)) > 0) |
      (alone & (is_short | (is_last & count(grepl("[ :]", cells$text)) > 0)))
  ]
}

# The first could only be a summary. The second could be a name or a category.
summary_words <- list(
  sure = paste0(
    "(grand )?(mean|average)|avg|x-?bar|median|\\*\\*|\u00d8|",
    "st(an)?d(ard)?\\.? ?dev(iation)?|standardabweichung|stabw|spannweite|",
    "variance|%? ?rsd|nominal|setpoint|[ul][sct]l|toler[ae]nce|[-+] ?tol|",
    "(upper|lower|hi|lo|high|low) (spec |control )?(limit|tol\\w*|spec)|",
    "(grand |sub-?)totals?|(row|record) count|mittelwert|moyenne|promedio|",
    "sollwert|gesamt"
  ),
  likely = paste0(
    "totals?|totale|sum|summe|somme|somma|count|min(imum)?|max(imum)?|range|",
    "target|limits?|cv|media|rows|records|s\\.?d|std|sigma|",
    "(n|mw|[cp]pk?)(?=[): ]*$)"
  )
)

summary_pattern <- function(words, loose = FALSE) {
  rest <- if (loose) "(\\b.{0,24})?" else "( value| \\(.*\\))?"
  sprintf(
    "(?i)^[*( ]*%s(%s)%s[):. ]*$", if (loose) "(\\S+ )?" else "", words, rest
  )
}

# Among whole numbers or dates that label the rows, any such word marks one.
label_rows <- function(kinds, shapes) {
  all(kinds == "date") || all(grepl("^[09]+$|^$", shapes))
}

summary_places <- function(grid, census, kinds, spared, rows, bare) {
  any_word <- paste(summary_words, collapse = "|")
  loose <- grid$kinds == "text"
  loose[loose] <- grepl(
    summary_pattern(any_word, TRUE), grid$shapes[loose], perl = TRUE
  )
  loose[loose] <- !grepl(footer_words, grid$shapes[loose], perl = TRUE)
  first <- which.max(kinds != "missing")
  places <- integer()
  for (j in setdiff(seq_along(census), spared)) {
    shapes <- census[[j]]$shape
    if (!any(loose[shapes]) || all(loose[shapes])) next
    shapes <- shapes[loose[shapes]]
    by_row <- core_shapes(grid$handle, j)
    found <- which(by_row %in% shapes)
    others <- setdiff(census[[j]]$shape, shapes)
    other_kinds <- setdiff(grid$kinds[others], "missing")
    if ("text" %in% other_kinds || length(other_kinds) == 0) {
      found <- found[marks_summary(
        grid$shapes[by_row[found]], found, j == first,
        setdiff(seq_along(rows), which(rows %in% bare)),
        core_shapes(grid$handle, first)[found] != missing_shape
      )]
    } else if (j != first && !label_rows(other_kinds, grid$shapes[others])) {
      next
    }
    places <- union(places, found)
  }
  sort(places)
}

# Among other text, a word such as Max or total needs more to go on.
marks_summary <- function(words, places, is_first, all_places, labelled) {
  is <- function(pattern) grepl(summary_pattern(pattern), words, perl = TRUE)
  sure <- is(summary_words$sure)
  likely <- is(summary_words$likely)
  rest <- range(setdiff(all_places, places), if (all(all_places %in% places)) 0)
  at_edge <- places < rest[1] | places > rest[2]
  in_company <- any(sure) || length(unique(tolower(words[likely]))) > 1
  marks <- sure | (likely & in_company)
  if (is_first) {
    is_total <- grepl(
      "(?i)\\b((sub)?(total|sum)|(average|mean)$)", words, perl = TRUE
    )
    return(
      marks | (likely & !words %in% words[!at_edge]) |
        (is_total & length(places) <= length(all_places) / 2)
    )
  }
  # Beside a label of its own, LSL or nominal is more often a flag on a reading.
  is_block <- any(sure) && all(at_edge) && length(unique(words)) > 1
  has_mean <- any(is("mean|average|avg|median|mittelwert|(grand |sub-?)total"))
  marks & (!labelled | is_block | has_mean)
}

# A last row with no label, whose numbers are the sums of their columns.
unlabelled_total <- function(grid, census, kinds, rows) {
  last <- rows[length(rows)]
  cells <- cells_of(grid, last)
  core_select(grid$handle, rows)
  if (length(rows) < 3 || cells$column[1] == which.max(kinds != "missing") ||
    !all(cells$kind == "number")) {
    return(integer())
  }
  is_sum <- vapply(cells$column, function(j) {
    text <- core_texts(grid$handle, j)
    mark <- if (all(fits_mark(stats::na.omit(text), "."))) "." else ","
    values <- plain_numbers(text, mark)
    total <- sum(values[-length(values)], na.rm = TRUE)
    isTRUE(abs(values[length(values)] / total - 1) < 1e-3)
  }, NA)
  if (all(is_sum)) last else integer()
}

check_row_lengths <- function(grid, header, rows, census, call) {
  if (is.null(grid$sep) || length(rows) == 0) {
    return(invisible())
  }
  if (length(census) > header$fields) {
    cells <- cells_of(grid, rows[fields_in(grid, rows) > header$fields])
    long <- min(cells$row[cells$column > header$fields])
    stop_because(
      sprintf(
        "Row %d of the file has %d cells, but %s has %d.", grid$line[long],
        fields_in(grid, long),
        if (is.null(header$line)) {
          "`col_names`"
        } else {
          paste("the header in row", header$line)
        },
        header$fields
      ),
      paste(
        "Put quotes round any cell that holds the separator. Or give `sep`,",
        "the character between cells, or `skip`, the number of rows above the",
        "header."
      ),
      call
    )
  }
  runs <- grid$runs
  is_short <- runs$fields < max(which(!is.na(header$names)))
  short <- sequence(
    runs$rows[is_short], (cumsum(runs$rows) - runs$rows + 1)[is_short]
  )
  short <- short[short > header$last]
  if (length(short) > 0) short <- grid$line[intersect(short, rows)]
  if (length(short) == 0) {
    return(invisible())
  }
  cause <- sprintf("Too few cells in %s.", place_text(grid$file, short))
  if (grid$sep == " ") {
    stop_because(
      cause,
      "The cells are separated by spaces, so write NA in each empty one.", call
    )
  }
  warn_that(
    cause,
    paste(
      "The absent cells are read as missing. Check that the export was not cut",
      "short."
    )
  )
}
