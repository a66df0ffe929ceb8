#' Compare schemes fairly
#'
#' Tunes each scheme for the same shift and the same in-control ARL, separately
#' in each state, and gives their ARLs. Zero state favours a scheme with a head
#' start, so the steady state is shown beside it.
#'
#' In a steady state, equal `arl0` does not mean equally many false alarms: each
#' one restarts the chart, and gives a Synthetic chart its head start again. So
#' the result shows each chart's real gap between false alarms. Give `gap` to
#' make those equal.
#'
#' @param shift Numeric vector of factors `tau`, or a [ratio_shift()]: what each
#'   chart is tuned for, and what the winner is judged on.
#' @param schemes A list of `ratio_scheme`s, which may be named. `NULL` means
#'   Shewhart, Synthetic, 2-of-3, EWMA and CUSUM.
#' @param side String, as in [ratio_chart()]. It is the same for all schemes.
#' @param state Character vector: the states to compare in.
#' @param at Numeric vector: the factors `tau` at which to give the ARLs. `NULL`
#'   means the points of `shift`, or 11 across its range.
#' @inheritParams ratio_chart
#' @return A data frame with a row for each `scheme`, `state` and `tau`, its
#'   `arl`, and its chart's `gap` between false alarms. `print()` says which
#'   chart wins and by how much, and `autoplot()` and `plot()` draw it.
#' @examples
#' process <- ratio_process(ratio = 0.95, cv_x = 0.01, cv_y = 0.01, rho = 0.8)
#' gauge <- ratio_gauge(eta_x = 0.28)
#' compare_charts(process, gauge, n = 5, shift = 0.99)
#' plot(compare_charts(process, gauge, 5, ratio_shift(range = c(0.99, 1))))
#' @export
compare_charts <- function(process, gauge = NULL, n, shift, schemes = NULL, ...,
                           side = NULL, arl0 = 200, method = "exact",
                           state = c("zero", "conditional"), at = NULL,
                           outer = NULL, watch = "ratio", horizon = NULL,
                           alpha = NULL, gap = NULL) {
  check_no_dots(...)
  call <- current_env()
  model <- measured_model(process, gauge, call)
  if (missing(n) && !is.null(model$fit)) n <- model$fit$n
  n <- check_number(n, rules$n)
  shift <- as_shift(shift, model$process)
  if (varied_part(shift) != "tau") {
    stop_because(
      sprintf("`shift` has several values of `%s`.", varied_part(shift)),
      "Compare the charts for one of those values at a time."
    )
  }
  schemes <- named_schemes(schemes, is_several(model$process), call)
  state <- check_choices(state, choices$state)
  tau <- if (is.null(at)) {
    shift$tau %||% seq(shift$range[1], shift$range[2], length.out = 11)
  } else {
    check_numbers(at, rules$tau)
  }
  usual_sides <- lapply(schemes, function(scheme) scheme_traits(scheme)$side)
  side <- side %||% unlist(usual_sides)[[1]]

  cases <- expand.grid(
    scheme = names(schemes), state = unique(state), stringsAsFactors = FALSE
  )
  promise <- list(horizon = horizon, alpha = alpha, gap = gap)
  if (!missing(arl0)) promise["arl0"] <- list(arl0)
  charts <- Map(function(scheme, state) {
    rlang::exec(
      inner_chart, call, scheme, model$process, model$gauge, n, shift,
      side = side, scheme = schemes[[scheme]], state = state, method = method,
      outer = outer, watch = watch, !!!promise
    )
  }, cases$scheme, cases$state)
  table <- take_rows(cases, rep(seq_len(nrow(cases)), each = length(tau)))
  table$tau <- rep(tau, nrow(cases))
  table$arl <- unlist(lapply(unname(charts), arl, shift_at(shift, tau)))
  cases$earl <- vapply(charts, earl, 0, shift, USE.NAMES = FALSE)
  cases$gap <- vapply(charts, alarm_gap, 0, USE.NAMES = FALSE)
  table$gap <- rep(cases$gap, each = length(tau))
  attr(table, "tuning") <- c(
    list(cases = cases, shift = shift),
    charts[[1]][intersect(c("arl0", names(promise)), names(charts[[1]]))]
  )
  new_table(table, "ratio_comparison")
}

# A chart made on the user's behalf: silent, and with errors in their call.
inner_chart <- function(call, .about, ...) {
  withCallingHandlers(
    suppressMessages(ratio_chart(...), "ratiochart_message"),
    ratiochart_error = function(error) {
      error$call <- rlang::error_call(call)
      about <- sprintf("This arose in designing the chart for: %s.", .about)
      error$body <- c(error$body, i = about)
      stop(error)
    }
  )
}

named_schemes <- function(schemes, several, call) {
  schemes <- schemes %||% c(
    list(scheme_shewhart(), scheme_synthetic()),
    if (!several) list(scheme_runs(), scheme_ewma(), scheme_cusum())
  )
  if (!rlang::is_bare_list(schemes) || length(schemes) == 0) {
    schemes <- list(schemes)
  }
  check_size(length(schemes), 24, "schemes", call)
  labels <- vapply(schemes, function(scheme) {
    check_scheme(scheme, "schemes", call)
    fixed <- unlist(scheme$parameters)
    settings <- sprintf("%s %s", names(fixed), number_text(fixed))
    paste(c(scheme_traits(scheme)$label, settings), collapse = ", ")
  }, "")
  given <- rlang::names2(schemes)
  rlang::set_names(
    schemes, make.unique(ifelse(given == "", labels, given), " ")
  )
}

# A part of a comparison has no winner, so it is a plain data frame.
#' @export
`[.ratio_comparison` <- function(x, ...) plain_table(x)[...]

winner_text <- function(cases, state) {
  cases <- cases[cases$state == state, ]
  cases <- cases[order(cases$earl), ]
  start <- sprintf(
    "%s: %s is quickest, at %s", state_phrases[[state]], cases$scheme[1],
    mean_text(cases$earl[1])
  )
  if (nrow(cases) == 1) {
    return(paste0(start, "."))
  }
  longer <- cases$earl / cases$earl[1] - 1
  margins <- sprintf("%s takes %.1f%% longer", cases$scheme, 100 * longer)
  margins[longer < 0.0005] <- paste(
    cases$scheme[longer < 0.0005], "ties with it"
  )
  shown <- unique(c(2, match("Synthetic", cases$scheme), nrow(cases)))
  paste0(start, ". ", listed(margins[sort(shown[shown > 1])]), ".")
}

comparison_title <- function(tuning) {
  paste0(
    arl_title,
    if (!is.null(tuning$horizon)) {
      paste(" in a run of", counted(tuning$horizon, "sample"))
    },
    ", with each chart tuned for ", shift_text(tuning$shift), " and ",
    if (!is.null(tuning$alpha)) {
      paste("a", percent_text(tuning$alpha), "chance of a false alarm in a run")
    } else if (!is.null(tuning$gap)) {
      paste("a false alarm every", counted(tuning$gap, "sample"))
    } else {
      paste("an ARL of", count_text(tuning$arl0), "when nothing has changed")
    }
  )
}

# Comparisons of format 1 did not keep the gaps.
gap_lines <- function(tuning) {
  cases <- tuning$cases
  if (is.null(cases$gap) || any_given(tuning$gap, tuning$horizon)) {
    return(NULL)
  }
  wide <- new_table(list(
    `Tuned for` = unname(summary_headings[unique(cases$state)])
  ))
  for (scheme in unique(cases$scheme)) {
    wide[[scheme]] <- number_text(cases$gap[cases$scheme == scheme], 3)
  }
  c(
    "Average samples between false alarms", table_lines(wide),
    if (max(cases$gap) > 1.05 * min(cases$gap)) {
      wrapped(sprintf(
        paste(
          "Some charts give more false alarms than others. To compare them on",
          "equal terms, give `gap = %s`."
        ),
        tuning$arl0
      ))
    },
    ""
  )
}

#' @export
print.ratio_comparison <- function(x, ...) {
  tuning <- attr(x, "tuning")
  needed <- c("scheme", "state", "tau", "arl")
  if (is.null(tuning) || !all(needed %in% names(x))) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  rows <- plain_table(x)
  wide <- unique(rows[c("state", "tau")])
  for (scheme in unique(rows$scheme)) {
    own <- rows[rows$scheme == scheme, ]
    at <- match(paste(wide$state, wide$tau), paste(own$state, own$tau))
    wide[[scheme]] <- number_text(own$arl[at], 4)
  }
  states <- as.character(unique(rows$state))
  wide$state <- summary_headings[as.character(wide$state)]
  wide$tau <- change_text(wide$tau)
  names(wide)[1:2] <- c("When", "Change in ratio")
  # The shift is then all in the drift or the spread, which the title names.
  if (all(rows$tau == 1) && !is_no_shift(tuning$shift)) wide[[2]] <- NULL
  verdicts <- vapply(states, winner_text, "", cases = tuning$cases)
  writeLines(c(
    wrapped(comparison_title(tuning)), "", table_lines(wide),
    cut_off_text(tuning$horizon), "", gap_lines(tuning),
    if (length(shift_taus(tuning$shift)) > 1) "On average over those shifts:",
    wrapped(verdicts), "", wrapped(states_text(states))
  ))
  invisible(x)
}

#' @export
autoplot.ratio_comparison <- function(object, ...) {
  check_no_dots(...)
  tuning <- attr(object, "tuning")
  rows <- plain_table(object)
  rows$scheme <- factor(rows$scheme, unique(rows$scheme))
  rows$state <- label_states(rows$state)
  plot <- if (length(unique(rows$tau)) == 1) {
    ggplot2::ggplot(rows, ggplot2::aes(.data$arl, .data$scheme)) +
      ggplot2::geom_col(fill = inks[["blue"]], width = 0.6) +
      ggplot2::geom_text(
        ggplot2::aes(label = paste0(" ", number_text(.data$arl))),
        hjust = 0, size = 3.2
      ) +
      ggplot2::scale_x_continuous(expand = ggplot2::expansion(c(0, 0.25))) +
      ggplot2::scale_y_discrete(limits = rev) +
      ggplot2::labs(x = arl_title, y = NULL)
  } else {
    arl_curves(rows, "scheme", linewidth = 0.7)
  }
  titles <- ggplot2::as_labeller(state_titles)
  title_size <- ggplot2::rel(if (nlevels(rows$state) > 2) 0.8 else 1)
  plot +
    ggplot2::facet_wrap("state", labeller = titles) +
    ggplot2::labs(
      title = paste("Charts tuned for", shift_text(tuning$shift)),
      caption = cut_off_text(tuning$horizon)
    ) +
    chart_theme() +
    ggplot2::theme(
      panel.spacing = ggplot2::unit(1.5, "lines"),
      strip.text = ggplot2::element_text(size = title_size)
    )
}

#' @export
plot.ratio_comparison <- function(x, ...) draw_plot(x, ...)
