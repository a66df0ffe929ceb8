# Estimates of a unit's readings that Phase I might have given if the fit were
# the truth.
resample_units <- function(fit, count) {
  core_resample_units(fit$observed, effective_units(fit), fit$df, count)
}

# With another gauge than Phase I's, the limit rests on the true process, which
# is known less well than the readings.
with_charts_gauge <- function(resamples, chart) {
  fit <- chart$fit
  carried <- carried_gauge(fit)
  if (same_gauge(chart$gauge, carried)) {
    return(resamples)
  }
  core_regauge(
    resamples, carried, relative_error(fit$named_gauge, fit$observed),
    fit$named_gauge$error$df %||% NA_real_, chart,
    absolute = !is.null(chart$gauge$error),
    same = same_gauge(replace(chart$gauge, "m", carried$m), carried)
  )
}
