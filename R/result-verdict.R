# The verdict: what is new and how the latest sample stands, then the history.

# The `signals` and `suspects` that the latest call found, by their rows, and
# its count of `samples`. A result of format 1 did not keep them.
latest_of <- function(result) {
  result$latest %||% list(
    signals = which(result$table$signal), suspects = integer(),
    samples = sum(opens_sample(result$table))
  )
}

# The table's rows for each group's last sample that could be judged.
last_rows <- function(table) {
  judged <- which(is.na(table$note))
  group <- table$group[judged] %||% rep(1, length(judged))
  which(table$row %in% table$row[judged[!duplicated(group, fromLast = TRUE)]])
}

needs_action <- function(result) {
  length(latest_of(result)$signals) > 0 ||
    any(result$table$signal[last_rows(result$table)])
}

latest_names <- function(table, rows, most = 5) {
  when <- if (is_time(table$sample)) table$sample else table$row
  rows <- rows[order(when[rows])]
  rows <- rows[!duplicated(table$row[rows])]
  shown <- utils::tail(rows, most)
  names <- sample_names(table$sample[shown], table$group[shown])
  if (length(rows) > most) {
    names <- c(names, paste(count_text(length(rows) - most), "before those"))
  }
  named("sample", names)
}

verdict_text <- function(result) {
  table <- result$table
  latest <- latest_of(result)
  opens <- opens_sample(table)
  gaps <- which(opens & !is.na(table$note))
  judged <- sum(opens) - length(gaps)
  goes_on <- latest$samples < sum(opens)
  suspects <- result$suspects
  is_new <- seq_len(NROW(suspects)) %in% latest$suspects
  c(
    headline(table, latest, judged, goes_on),
    watch_text(table, latest$signals),
    last_sample_text(table),
    stage_text(result),
    suspect_text(suspects[is_new, ]),
    changed_text(result$job$changed),
    if (goes_on) history_text(table, latest$signals, judged),
    if (inherits(result$chart, "ratio_chart")) present_chart_text(result),
    if (any(!is_new)) paste("Earlier,", suspect_text(suspects[!is_new, ], 1)),
    gaps_text(table, gaps),
    if (result$dropped > 0) {
      sprintf(
        "Dropped for a missing x or y: %s of readings.",
        counted(result$dropped, "pair")
      )
    }
  )
}

# After so many samples with no signal, a fault is not a present one.
recent_samples <- 25

# The samples that one group has had since its last signal.
quiet_samples <- function(rows, table) {
  last <- max(0, rows[table$signal[rows]])
  if (last == 0) Inf else length(unique(table$row[rows[rows >= last]])) - 1
}

headline <- function(table, latest, judged, goes_on) {
  if (judged == 0) {
    return(
      if (nrow(table) == 0) {
        "No samples yet."
      } else {
        "No verdict: no sample could be used."
      }
    )
  }
  samples <- if (goes_on) {
    counted(latest$samples, "new sample")
  } else {
    counted(judged, "sample")
  }
  found <- latest$signals
  if (length(found) == 0) {
    return(
      if (latest$samples == 0) {
        "No new samples."
      } else {
        sprintf("No signal in %s.", samples)
      }
    )
  }
  quiet <- min(vapply(group_rows(table), quiet_samples, 0, table = table))
  sprintf(
    "%s: %s in %s, at %s.",
    if (quiet < recent_samples) {
      "Out of control"
    } else {
      sprintf("No signal in the last %s, but earlier", counted(quiet, "sample"))
    },
    counted(length(found), "signal"), samples, latest_names(table, found)
  )
}

watch_text <- function(table, found) {
  if (is.null(table$watch) || length(found) == 0) {
    return(NULL)
  }
  by_watch <- split(found, table$watch[found])
  sprintf(
    "The %s signals at %s.", names(by_watch),
    vapply(by_watch, latest_names, "", table = table, most = 2)
  )
}

stage_text <- function(result) {
  stage <- stage_count(result)
  if (stage == 1) {
    return(NULL)
  }
  first <- match(stage, result$table$stage)
  sprintf(
    "Stage %d, with new limits, %s.", stage,
    if (is.na(first)) {
      "begins with the next sample"
    } else {
      paste("began at", latest_names(result$table, first))
    }
  )
}

present_chart_text <- function(result) {
  table <- result$table
  if (!is.null(table$stage)) {
    table <- take_rows(table, which(table$stage == stage_count(result)))
  }
  c(
    chance_text(
      result$chart, sum(table$signal),
      sum(opens_sample(table) & is.na(table$note))
    ),
    unwatched_text(result$chart, table)
  )
}

last_sample_text <- function(table) {
  rows <- last_rows(table)
  signalling <- rows[table$signal[rows]]
  if (length(rows) == 0) {
    NULL
  } else if (is.null(table$group)) {
    sprintf(
      "The latest sample, %s, %s.", label_text(table$sample[rows[1]]),
      if (length(signalling) > 0) "signals" else "does not signal"
    )
  } else if (length(signalling) > 0) {
    sprintf(
      "The latest sample signals in %s.",
      named("group", label_text(unique(table$group[signalling])))
    )
  } else {
    "No group's latest sample signals."
  }
}

history_text <- function(table, new_signals, judged) {
  earlier <- setdiff(which(table$signal), new_signals)
  sprintf(
    "History: %s in all, with %s.", counted(judged, "sample"),
    if (length(earlier) == 0) {
      "no earlier signal"
    } else {
      sprintf(
        "%s, the last at %s", counted(length(earlier), "earlier signal"),
        latest_names(table, earlier[which.max(table$row[earlier])])
      )
    }
  )
}

gaps_text <- function(table, gaps) {
  if (length(gaps) == 0) {
    return(NULL)
  }
  gaps <- rev(gaps)
  sprintf(
    "%s could not be judged: %s.", counted(length(gaps), "sample"),
    listed(most = 5, sprintf(
      "%s (%s)", sample_names(table$sample[gaps], table$group[gaps]),
      table$note[gaps]
    ))
  )
}

chance_text <- function(chart, signals, samples) {
  expected <- if (signals > 0) samples / alarm_gap(chart) else 0
  if (expected >= 1) {
    sprintf(
      "Even in control, %s would give about %s.", counted(samples, "sample"),
      counted(signif(round(expected), 2), "false alarm")
    )
  }
}

# A one-sided chart is silent about swapped columns or a change of units.
unwatched_text <- function(chart, table) {
  if (chart$side == "both" || is_several(chart$process) || is_spread(chart)) {
    return(NULL)
  }
  recent <- utils::tail(seq_len(nrow(table)), 25)
  center <- chart$design$center
  spread <- center * relative_spread(chart)
  score <- (table$ratio[recent] - center) / spread *
    sqrt(pmin(1, table$n[recent] / chart$n))
  away <- if (chart$side == "lower") score > 6 else score < -6
  if (isTRUE(mean(away, na.rm = TRUE) > 0.5)) {
    sprintf(
      "Recent ratios are far %s %s, on the side that this chart %s",
      if (chart$side == "lower") "above" else "below", center_text(chart),
      "does not watch. Check the columns and their units."
    )
  }
}
