#' @rdname ratio_chart_methods
#' @export
autoplot.ratio_chart <- function(object, shift = NULL, ...) {
  check_no_dots(...)
  check_format(object)
  shift <- if (is.null(shift)) {
    curve_shifts(object)
  } else {
    as_shift(shift, object$process, points = TRUE)
  }
  call <- current_env()
  detail <- shown_detail(object, is_many = TRUE)
  varied <- varied_part(shift)
  steady <- steady_state_of(object)
  curves <- new_table(stack_columns(lapply(c("zero", steady), function(state) {
    list(
      tau = shift[[varied]],
      arl = mean_of_runs(
        object, shift, state,
        horizon = horizon_for(object), detail = detail, call = call
      ),
      state = rep(state, length(shift$tau))
    )
  })))
  curves$state <- label_states(curves$state)
  arl_curves(curves, "state", linewidth = 0.8, labels = state_titles) +
    ggplot2::labs(
      title = chart_title(object),
      subtitle = paste0(
        "How long a shift goes unnoticed",
        if (!is.null(object$horizon)) {
          paste(", in a run of", counted(object$horizon, "sample"))
        }
      ),
      x = switch(varied,
        spread = "Standard deviation, as a multiple of the usual",
        drift = "Drift in each sample",
        factor_title(ratio_name(chart_names(object)))
      ),
      caption = cut_off_text(object$horizon)
    ) +
    list(if (varied == "drift") {
      ggplot2::scale_x_continuous(labels = function(drift) drift_text(drift))
    }) +
    chart_theme()
}

# From no shift to where the curve has flattened, with more points near 1.
curve_shifts <- function(chart) {
  if (is_spread(chart)) {
    reach <- max(2, 1.2 * (chart$shift$spread - 1))
    steps <- seq(0, 1, length.out = 41)^1.5
    return(with_spread(new_shift(1), 1 + reach * steps))
  }
  if (!is.null(chart$shift$drift)) {
    return(at_drifts(chart, 4 * seq(0, 1, length.out = 21)^2))
  }
  spread <- core_default_tau(chart, chart$shift, "upper") - 1
  reach <- max(1.2 * abs(shift_taus(chart$shift) - 1), 4 * spread)
  steps <- seq(0, 1, length.out = 61)^1.5
  both <- chart$side == "both" || is_several(chart$process)
  shift_at(chart$shift, unique(c(
    if (both || chart$side == "lower") 1 - min(reach, 0.8) * rev(steps),
    if (both || chart$side == "upper") 1 + reach * steps
  )))
}

#' @rdname ratio_chart_methods
#' @export
plot.ratio_chart <- function(x, ...) draw_plot(x, ...)
