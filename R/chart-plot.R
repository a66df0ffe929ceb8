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
  steady <- if (object$state == "zero") "conditional" else object$state
  curves <- new_table(stack_columns(lapply(c("zero", steady), function(state) {
    list(
      tau = shift$tau, arl = arl(object, shift, state),
      state = rep(state, length(shift$tau))
    )
  })))
  curves$state <- label_states(curves$state)
  arl_curves(curves, "state", linewidth = 0.8) +
    ggplot2::labs(
      title = chart_title(object),
      subtitle = "How long a shift goes unnoticed"
    ) +
    chart_theme()
}

# From no shift to where the curve has flattened, with more points near 1.
curve_shifts <- function(chart) {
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
