# What a user should know about a finished design.
with_design_notes <- function(chart, call) {
  chart$notes <- c(
    if (!chart$given$shift) default_shift_note(chart),
    from_core(c(blind_note(chart), scheme_remark(chart$scheme, chart)), call),
    interval_note(chart)
  )
  chart
}

blind_note <- function(chart) {
  usual <- if (any_given(chart$alpha, chart$gap)) {
    design_delay(chart, shift = new_shift(1))
  } else {
    chart$arl0
  }
  if (design_delay(chart, detail = "rough") < 0.8 * usual) {
    return(NULL)
  }
  delay <- design_delay(chart)
  if (delay > usual * (1 + 1e-6)) {
    sprintf(
      paste(
        "This chart takes longer to signal after the shift (%s) than in",
        "control. Take larger samples, or chart one side alone."
      ),
      mean_text(delay)
    )
  }
}

default_shift_note <- function(chart) {
  if (length(free_parameters(chart$scheme)) == 0) {
    NULL
  } else if (is_spread(chart)) {
    paste0(
      "`shift` has no `spread`, so the chart of the spread is tuned for ",
      shift_text(chart$shift), "."
    )
  } else {
    sprintf(
      paste(
        "No `shift` was given, so the chart is tuned for one standard",
        "deviation of the plotted ratio: a change of %s."
      ),
      percent_text(abs(chart$shift$tau - 1))
    )
  }
}
