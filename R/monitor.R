#' Run a chart on readings
#'
#' Averages the readings of each sample, applies the chart and marks the
#' signals. `monitor(result, more_data)` carries on from where a result ended,
#' also after [saveRDS()], and equals monitoring everything in one go. New data
#' never moves a limit. After a signal the chart starts afresh.
#'
#' @section Samples:
#' * Numbers, dates, times and ordered factors set the order of the samples.
#'   Text and plain factors keep their order of first appearance.
#' * A sample whose size or number of readings differs from the design's is
#'   mapped through its own in-control distribution, so it keeps the same
#'   false-alarm chance. Where the chart plots the ratio itself, the sample gets
#'   a limit of its own.
#' * With `unit`, rows that share `sample` and `unit` are repeated readings.
#'   Without it, each row is one unit, already averaged over the gauge's `m`
#'   readings.
#' * Wide rows hold several units side by side: `x = cbind(x1, x2, x3)`. With
#'   `unit`, they hold its repeated readings. For a chart of several ratios, they
#'   hold the ratios' numerators, matched by name or else in order.
#'
#' @section Faulty data:
#' A missing x or y drops that pair, with one warning. A sample that has no
#' pairs left, an infinite value, or a mean of y that is zero or negative stays
#' in the table as a gap, with a `note`. It neither signals nor advances the
#' chart, and the last two are reported by sample.
#'
#' When carrying on, a sample that was seen before, or that comes before the
#' last one, is an error. Without `sample` there are no labels to compare, so
#' only a batch that repeats the first or the latest ratios is caught.
#'
#' @param chart A `ratio_chart`; with `by`, also a list of them named by group;
#'   or a `ratio_result` to carry on from, whose columns are the defaults.
#' @param data A data frame, tibble or data.table. It is not modified.
#' @param x,y Numeric columns: the numerator and denominator. Every column may
#'   be a bare name, a string or an expression such as `(a + b) / 2`. Names that
#'   differ only in case or padding are found.
#' @param sample Column of labels that group rows into samples. `NULL` makes
#'   each row a sample.
#' @param unit Column of labels for the units within a sample, or `NULL`.
#' @param by Column of labels, such as the line or product, for running one
#'   chart for each; or `NULL`.
#' @param size Column of whole numbers, or one number: marks rows that are
#'   already means, and gives the units behind each.
#' @inheritParams ratio_distribution
#' @return A `ratio_result`. See [signals()] for what it holds, and
#'   [ratio_report()] for a report.
#' @examples
#' process <- ratio_process(ratio = 0.95, cv_x = 0.01, cv_y = 0.01, rho = 0.8)
#' chart <- ratio_chart(process, ratio_gauge(eta_x = 0.28), n = 5, shift = 0.99)
#' monitor(chart, battery, x = recyclable, y = total, sample = sample)
#'
#' # The same in two pieces
#' early <- battery$sample <= 10
#' result <- monitor(chart, battery[early, ], recyclable, total, sample)
#' monitor(result, battery[!early, ])
#' @export
monitor <- function(chart, data, x, y, sample = NULL, unit = NULL, by = NULL,
                    size = NULL, ...) {
  check_no_dots(...)
  call <- current_env()
  so_far <- as_result(chart, call)
  check_data(data)
  quosures <- list(
    x = enquo(x), y = enquo(y), sample = enquo(sample), unit = enquo(unit),
    by = enquo(by), size = enquo(size)
  )
  omitted <- c(
    missing(x), missing(y), missing(sample), missing(unit), missing(by),
    missing(size)
  )
  for (arg in intersect(names(quosures)[omitted], names(so_far$columns))) {
    quosures[[arg]] <- rlang::new_quosure(so_far$columns[[arg]], caller_env())
  }
  columns <- gather_columns(quosures, data, call)
  check_same_layout(so_far, columns$exprs, call)
  so_far$columns <- columns$exprs
  add_piece(so_far, columns$values, call)
}

as_result <- function(chart, call) {
  if (!missing(chart) && inherits(chart, "ratio_result")) {
    return(check_format(chart, call))
  }
  if (missing(chart) || !rlang::is_bare_list(chart) || length(chart) == 0) {
    check_chart(chart, call = call)
  } else {
    check_chart_list(chart, call)
  }
  new_object(
    list(
      chart = chart, columns = NULL, table = NULL, memory = list(), rows = 0L,
      dropped = 0
    ),
    "ratio_result"
  )
}

check_chart_list <- function(charts, call) {
  for (each in charts) check_chart(each, "chart", call)
  kinds <- lapply(charts, function(chart) {
    list(chart$sampling$kind, names(chart$process$ratio))
  })
  if (!rlang::is_dictionaryish(charts) || length(unique(kinds)) > 1) {
    stop_because(
      "`chart` is a list, but its charts cannot be run together.",
      "Name each for its group, and give all the same ratios and sampling.", call
    )
  }
}

all_charts <- function(result) {
  if (inherits(result$chart, "ratio_chart")) list(result$chart) else result$chart
}

first_chart <- function(result) all_charts(result)[[1]]

chart_for <- function(result, group, call = caller_env()) {
  if (inherits(result$chart, "ratio_chart")) {
    return(result$chart)
  }
  if (is.null(group)) {
    stop_because(
      "`chart` is a list of charts, but `by` is not given.",
      "Name the column that says which chart each row belongs to.", call
    )
  }
  result$chart[[label_text(group)]] %||% stop_because(
    sprintf("There is no chart for the group %s.", quoted(label_text(group))),
    sprintf("The charts are for %s.", listed(quoted(names(result$chart)))), call
  )
}

add_piece <- function(result, values, call) {
  rows <- NROW(values$x)
  names <- names(first_chart(result)$process$ratio)
  for (arg in c("x", "y")) {
    if (length(names) > 1 && setequal(colnames(values[[arg]]), names)) {
      values[[arg]] <- values[[arg]][, names, drop = FALSE]
    }
  }
  layout <- sample_layout(values$sample, values$by, rows)
  means <- sample_means(values, layout, max(1L, length(names)), call)
  groups <- values$by[layout$row[!duplicated(layout$group)]]
  counts <- if (is.null(groups)) length(layout$row) else tabulate(layout$group)
  skips <- cumsum(counts) - counts
  keys <- if (is.null(groups)) "all" else paste0("by ", label_text(groups))

  parts <- vector("list", length(keys))
  numbers <- vector("list", length(keys))
  saved <- result$memory[keys]
  for (i in seq_along(keys)) {
    chart <- chart_for(result, groups[i], call)
    run <- from_core(
      core_monitor(chart, means, skips[i], counts[i], saved[[i]] %||% list()),
      call
    )
    seen <- saved[[i]]$samples %||% 0L
    saved[[i]] <- c(run$memory, samples = seen + counts[i])
    numbers[[i]] <- seq.int(seen + 1L, length.out = counts[i])
    parts[[i]] <- side_columns(run$columns, chart, skips[i], counts[i])
  }
  result$memory[keys] <- saved
  labels <- values$sample[layout$row] %||% unlist(numbers)
  table <- piece_table(
    stack_columns(parts), labels, groups[layout$group], means, layout, result,
    rows
  )
  check_new_samples(result, table, call)
  warn_of_faults(result, values, means, labels, groups[layout$group])
  result$table <- append_table(result$table, table)
  result$rows <- result$rows + rows
  result$dropped <- result$dropped + means$missing
  result
}

# Adds each row's side and the number of its sample within the piece.
side_columns <- function(columns, chart, skip, count) {
  sides <- chart$design$side
  columns$side <- rep_len(sides, count * length(sides))
  columns$index <- seq.int(skip + 1L, length.out = count)
  if (length(sides) == 2) columns$index <- rep(columns$index, each = 2)
  columns
}

piece_table <- function(run, labels, groups, means, layout, result, rows) {
  chart <- first_chart(result)
  index <- run$index
  # One-sided charts have a row a sample, and their columns need no copy.
  spread <- function(x) if (length(index) == length(labels)) x else x[index]
  names <- names(chart$process$ratio)
  ratio <- if (is_several(chart$process)) {
    means$ratio[(index - 1) * length(names) + run$source]
  } else {
    spread(means$ratio)
  }
  table <- c(
    if (!is.null(groups)) list(group = spread(groups)),
    list(sample = spread(labels), n = spread(means$n), side = run$side),
    list(ratio = ratio),
    run[c("statistic", "limit", "nonconforming", "crl", "signal")]
  )
  if (is_several(chart$process)) table$source <- names[run$source]
  if (!is.null(chart$sampling)) {
    table$warning <- run$warning
    step <- if (varies(chart, "size")) "next_n" else "next_interval"
    table[[step]] <- run$next_step
  }
  table$row <- spread(layout$row) + result$rows
  table$rows <- rep(NA_character_, length(index))
  signals <- which(run$signal)
  table$rows[signals] <- source_rows(layout, index[signals], rows, result$rows)
  note <- rep(NA_character_, length(labels))
  note[means$n == 0] <- "no readings"
  note[means$bad_denominator] <- "mean of y is zero or negative"
  note[means$infinite] <- "infinite reading"
  table$note <- spread(note)
  new_table(table)
}

append_table <- function(old, new) {
  if (is.null(old)) {
    return(new)
  }
  table <- stack_columns(list(old, new))
  if (is.null(table$group)) {
    return(new_table(table))
  }
  take_rows(table, order(match(table$group, table$group)))
}

warn_of_faults <- function(result, values, means, labels, groups) {
  warn_dropped(means$missing)
  faults <- list(
    "An infinite reading" = means$infinite,
    "A mean of `y` that is zero or negative" = means$bad_denominator
  )
  for (fault in names(faults)[lengths(faults) > 0]) {
    at <- faults[[fault]]
    warn_that(
      sprintf(
        "%s in %s.", fault,
        named("sample", sample_names(labels[at], groups[at]))
      ),
      "Each is left as a gap, and cannot signal. Check its readings."
    )
  }
  chart <- first_chart(result)
  if (chart$gauge$m > 1 && is.null(values$unit) && is.null(values$size) &&
    stats::median(means$n) == chart$n * chart$gauge$m) {
    warn_that(
      sprintf(
        "Each row was taken as a unit, but the design has %s read %d times.",
        counted(chart$n, "unit"), chart$gauge$m
      ),
      "If the rows are repeated readings, give `unit`."
    )
  }
}

sample_names <- function(labels, groups) {
  names <- label_text(labels)
  if (is.null(groups)) names else sprintf("%s (%s)", names, label_text(groups))
}
