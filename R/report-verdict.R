# The report's first screen: what it covers, and how the process stands.

report_coverage <- function(result, fields) {
  table <- result$table
  coverage <- result$coverage
  labels <- table$sample[order(table$row)]
  ends <- if (is_time(labels)) {
    label_text(range(labels))
  } else if (!is.null(coverage$first)) {
    c(label_text(coverage$first), label_text(coverage$last))
  }
  names <- chart_names(named_for(first_chart(result), result))
  files <- coverage$files
  if (length(files) > 6) {
    files <- c(
      files[1:2], paste(count_text(length(files) - 4), "more"),
      utils::tail(files, 2)
    )
  }
  definitions(class = "about", c(fields, list(
    Charted = ratio_name(names, NULL),
    Period = if (!is.null(ends)) paste(unique(ends), collapse = " to "),
    Samples = paste0(
      count_text(sum(opens_sample(table))),
      if (!is_time(labels) && length(labels) > 0) {
        ends <- label_text(labels[c(1, length(labels))])
        sprintf(", from %s to %s", ends[1], ends[2])
      }
    ),
    Files = if (length(files) > 0) paste(files, collapse = ", ")
  )))
}

# For each group, worst first: whether its latest sample signals, how many
# samples ago its last signal was, and how many it has had. NULL for no groups.
group_standings <- function(result, shifts) {
  table <- result$table
  if (is.null(table$group)) {
    return(NULL)
  }
  new <- latest_of(result)$signals
  standings <- stack_columns(lapply(group_rows(table), function(rows) {
    found <- rows[table$signal[rows]]
    last <- found[table$row[found] == table$row[found[length(found)]]][1]
    at <- match(last, which(table$signal))
    list(
      group = table$group[rows[1]], samples = length(unique(table$row[rows])),
      signals = length(found), new = sum(found %in% new),
      quiet = quiet_samples(rows, table),
      last = if (is.na(at)) NA else label_text(shifts$sample[at]),
      change = if (is.na(shifts$start[at])) NA else size_of_shifts(shifts[at, ])
    )
  }))
  take_rows(standings, order(
    standings$quiet > 0, standings$quiet >= recent_samples,
    -standings$signals / standings$samples, standings$quiet
  ))
}

report_groups <- function(standings) {
  if (NROW(standings) < 2) {
    return(NULL)
  }
  quiet <- standings$quiet
  status <- 1 + (quiet > 0) + (quiet >= recent_samples)
  section("Groups, worst first", html_table(
    row_classes = c("alarm", "caution", "steady")[status],
    new_table(list(
      Group = label_text(standings$group),
      Now = c("Signals", "Recent signal", "No recent signal")[status],
      Samples = standings$samples, Signals = standings$signals,
      `Last signal` = standings$last, Change = standings$change
    ))
  ))
}

report_verdict <- function(result, shifts) {
  tags <- htmltools::tags
  table <- result$table
  text <- verdict_text(result)
  quiet <- vapply(group_rows(table), quiet_samples, 0, table = table)
  judged <- any(is.na(table$note))
  status <- if (!judged) {
    "unknown"
  } else if (min(quiet) == 0 || startsWith(text[1], "Out of control")) {
    "alarm"
  } else if (needs_action(result)) {
    "caution"
  } else {
    "calm"
  }
  fits <- lapply(all_charts(result), `[[`, "fit")
  doubted <- any(unlist(lapply(fits, function(fit) fit$checks$failed)))
  tags$div(
    class = "verdict", class = status,
    tags$p(class = "status", status_text[[status]]),
    if (judged) definitions(class = "answers", answers(result, shifts, status)),
    tags$p(class = "detail", paste(collapse = " ", c(
      text,
      if (doubted) {
        paste(
          "The history that the limits were fitted to failed a check, so the",
          "stated rate of false alarms may not hold. The appendix says which."
        )
      }
    )))
  )
}

status_text <- c(
  alarm = "Out of control", caution = "In control now, after earlier signals",
  calm = "In control now", unknown = "No verdict"
)

# What changed, by how much, and what to do, for the most recent signal.
answers <- function(result, shifts, status) {
  table <- result$table
  rows <- which(table$signal)
  # The rows of a group are together and in order, so this counts what follows.
  after <- findInterval(rows, vapply(group_rows(table), min, 0L))
  after <- vapply(group_rows(table), max, 0L)[after] - rows
  if (status == "calm") {
    return(list(
      "What changed" = if (nrow(shifts) == 0) {
        "Nothing that the chart can see."
      } else {
        sprintf(
          "Nothing since the signal at %s.",
          latest_names(table, rows[which.min(after)])
        )
      },
      "What to do" = "Carry on, and do not adjust the process."
    ))
  }
  latest <- which(table$row[rows] == table$row[rows[which.min(after)]])
  chart <- chart_at(result, rows[latest[1]])
  # The spread of single units rises with their ratio's shift, which says more.
  if (chart$n == 1) latest <- latest[1]
  found <- lapply(latest, function(at) finding(take_rows(shifts, at), chart))
  part <- function(name) unique(unlist(lapply(found, `[[`, name)))
  comment <- shifts$comment[latest[1]]
  list(
    "What changed" = part("what"), "By how much" = part("size"),
    "What to do" = if (status == "alarm") {
      c(part("action"), "Check the gauge too. Note the cause, and correct it.")
    } else {
      "Check that the cause of that signal was found and removed."
    },
    Noted = if (isTRUE(!is.na(comment))) comment
  )
}

finding <- function(shift, chart) {
  name <- shift$source %||% ratio_name(chart_names(chart))
  sample <- sample_names(shift$sample, shift$group)
  if (is.na(shift$start)) {
    return(list(
      what = sprintf("At sample %s, %s moved most.", sample, name),
      action = sprintf("Look for what could have changed %s.", name)
    ))
  }
  start <- label_text(shift$start)
  when <- sprintf(
    "from about sample %s onwards; the chart signalled at %s", start, sample
  )
  if (shift$start == shift$sample) when <- paste("at sample", sample)
  if (identical(shift$watch, "spread")) {
    return(list(
      what = paste0(
        sprintf("The spread of %s rose %s.", name, when),
        if (chart$n == 1) {
          " With one unit a sample, a shift in the ratio can look the same."
        }
      ),
      size = sprintf(
        "The standard deviation is about %s times the usual.",
        number_text(shift$widening, 2)
      ),
      action = sprintf(
        "Look for what makes units differ since sample %s: wear or mixed lots.",
        start
      )
    ))
  }
  if (is.null(shift$source)) {
    center <- ratio_center(chart)
    step <- ratio_sd(chart) / 2
  } else {
    k <- match(shift$source, names(chart$process$ratio))
    unit <- core_observe(chart$process, chart$gauge, new_shift(1), k - 1L)
    center <- unit$ratio
    step <- center * core_ratio_spread(unit) / sqrt(chart$n) / 2
    shift$side <- if (shift$tau < 1) "lower" else "upper"
  }
  levels <- rounded_text(center * c(shift$tau, 1), step)
  list(
    what = sprintf(
      "The ratio%s %s %s.", if (name == "the ratio") "" else paste0(" ", name),
      if (shift$side == "lower") "fell" else "rose", when
    ),
    size = sprintf(
      "About %s: %s, against %s in control.", size_of_shifts(shift), levels[1],
      levels[2]
    ),
    action = sprintf(
      "Look for what changed near sample %s: material, settings or people.",
      start
    )
  )
}
