#' Estimate a process from past samples
#'
#' Phase I: estimates the ratio, the CVs and the correlation, flags samples that
#' were themselves out of control, and warns if the data break the assumptions
#' behind a chart's false-alarm rate.
#'
#' @section Estimates:
#' The ratio is the mean of x over the mean of y. The CVs and the correlation
#' are pooled within samples, which may differ in size. If unit size changes
#' between samples, such as 250 g boxes and then 500 g, each sample is scaled by
#' its own mean. When most samples have one unit, the variation is taken over
#' all units, within classes of unit size where those are clear.
#'
#' @section The gauge:
#' Readings already contain the gauge's error, and it is never counted twice.
#' With `gauge`, or with repeated readings, the error is taken out of the
#' estimates, and [ratio_chart()] puts it back. So the same readings give the
#' same limit either way; what the gauge adds is the true process.
#'
#' A gauge given to [ratio_chart()] for a fit that carries none is taken to be
#' the one that made the readings. For a fit that carries one, a different gauge
#' asks what the chart would be with that gauge instead.
#'
#' @section Checks:
#' Each warns about 1 time in 100 on well-behaved data, and flagged samples
#' about 2 in 100.
#' * **Autocorrelation**: the Ljung-Box test at lag 1, on the samples' scores.
#' * **Normality**: the Shapiro-Wilk test on x, on y and on `x - ratio * y`, the
#'   combination that drives the ratio. If unit size changes, only on the last.
#' * **Variation between samples**: an F test against that within them.
#'
#' With much data a trivial departure is significant, so each also needs a size:
#' a correlation beyond 0.1, a W below 0.995, or a variance ratio above 1.1.
#'
#' @param gauge A `ratio_gauge` that made the readings, or `NULL`.
#' @param exclude Vector of the labels of samples to leave out, or of row
#'   numbers if there is no `sample`.
#' @inheritParams monitor
#' @return A `ratio_process_fit`, which serves as a `ratio_process`. `coef()`
#'   gives `ratio`, `cv_x`, `cv_y` and `rho`, and `confint()` approximate
#'   intervals. `as.data.frame()` gives each sample's `n`, `ratio`, normal
#'   `score`, and whether it is `flagged` or `excluded`. `summary()` adds the
#'   `checks`, and `autoplot()` and `plot()` draw them.
#' @examples
#' path <- system.file("extdata", "history.csv", package = "ratiochart")
#' history <- read_measurements(path)
#' fit <- fit_process(history, recyclable, total, sample = taken)
#' summary(fit)
#' plot(fit)
#' ratio_chart(fit, shift = 0.99, guarantee = 0.9)
#' @export
fit_process <- function(data, x, y, sample = NULL, unit = NULL, gauge = NULL,
                        exclude = NULL, ...) {
  check_no_dots(...)
  call <- current_env()
  check_data(data)
  check_optional_gauge(gauge, call)
  values <- gather_columns(
    list(
      x = enquo(x), y = enquo(y), sample = enquo(sample), unit = enquo(unit)
    ),
    data, call
  )$values
  # With units but no samples, each unit is a sample.
  values$sample <- values$sample %||% values$unit %||% seq_len(nrow(data))
  layout <- sample_layout(values$sample, NULL, nrow(data))
  labels <- values$sample[layout$row]
  excluded <- is_excluded(labels, exclude, call)
  sample_of <- match(values$sample, labels)

  long <- long_readings(values, call, which(!excluded[sample_of]))
  units <- number_units(long, values$unit, sample_of[long$row], call)
  found <- variance_components(long, units$of_reading, units$group, call)
  fit <- observed_fit(found, units, call)
  fit$readings <- if (!is.null(values$unit)) units$readings
  fit <- separate_gauge(fit, gauge %||% own_gauge(found), call)

  means <- sample_means(values, layout, 1, call)
  fit$samples <- score_samples(fit, labels, means, excluded, call)
  fit$normality <- least_normal(found, fit$pooled)
  fit$checks <- phase_one_checks(fit)
  for (i in which(fit$checks$failed)) {
    warn_that(fit$checks$finding[i], check_advice[[fit$checks$check[i]]])
  }
  new_object(fit, c("ratio_process_fit", "ratio_process"))
}

is_excluded <- function(labels, exclude, call) {
  if (length(exclude) == 0) {
    return(rep(FALSE, length(labels)))
  }
  if (!is.atomic(exclude) || is.logical(exclude)) {
    stop_because(
      sprintf("`exclude` cannot be %s.", describe(exclude)),
      "Give the labels of the samples to leave out.", call
    )
  }
  at <- if (is.character(exclude)) {
    in_full <- if (inherits(labels, "POSIXct")) format(labels, "%F %T")
    (match(exclude, c(label_text(labels), in_full)) - 1) %% length(labels) + 1
  } else {
    match(exclude, labels)
  }
  if (anyNA(at)) {
    stop_because(
      sprintf(
        "`exclude` names %s, which the data do not have.",
        named("sample", label_text(exclude[is.na(at)]))
      ),
      sprintf("The samples are %s.", listed(label_text(labels), most = 4)), call
    )
  }
  seq_along(labels) %in% at
}

number_units <- function(long, unit, sample, call) {
  samples <- length(unique(sample))
  if (samples < 5) {
    stop_because(
      sprintf("There are too few samples to fit a process: %d.", samples),
      "At least 5 are needed, and 25 or more are usual.", call
    )
  }
  of_reading <- if (is.null(unit)) {
    seq_along(sample)
  } else {
    number_pairs(sample, match(unit, unit)[long$row])
  }
  sample <- sample[!duplicated(of_reading)]
  sample <- match(sample, unique(sample))
  sizes <- tabulate(sample)
  list(
    of_reading = of_reading,
    group = if (mean(sizes > 1) >= 0.5) sample,
    n = ceiling(stats::median(sizes)),
    readings = ceiling(stats::median(tabulate(of_reading)))
  )
}

# The law of a unit that is read the usual number of times.
observed_fit <- function(found, units, call) {
  covariance <- found$units +
    found$error * (1 / units$readings - found$inverse_readings)
  usable <- isTRUE(all(diag(covariance) > 1e-30)) &&
    abs(stats::cov2cor(covariance)[1, 2]) < 1 - 1e-12
  if (!usable) {
    stop_because(
      paste(
        "Within samples, `x` or `y` is constant, or one is a fixed function of",
        "the other, so the ratio's variation cannot be estimated."
      ),
      "Check the columns, and record the readings to more decimals.", call
    )
  }
  parts <- split_covariance(covariance)
  list(
    observed = list(
      ratio = found$ratio, cv_x = parts$sd[1], cv_y = parts$sd[2],
      rho = parts$rho, mean_y = found$mean_y
    ),
    n = units$n, units = length(found$unit_y), df = found$units_df,
    pooled = !is.null(units$group)
  )
}

# The gauge that repeated readings reveal, or NULL if there are too few.
own_gauge <- function(found) {
  if (found$error_df < 3) {
    return(NULL)
  }
  error <- split_covariance(found$error)
  gauge <- perfect_gauge
  gauge$rho_m <- error$rho
  gauge$error <- list(
    sd = error$sd * found$mean_y * c(found$ratio, 1), bias = c(0, 0),
    df = found$error_df
  )
  gauge
}

# Sets the true process, and the gauge that turns it back into the readings.
separate_gauge <- function(fit, gauge, call) {
  observed <- fit$observed
  if (is.null(gauge)) {
    fit[names(observed)] <- observed
    return(fit)
  }
  if (!is.null(gauge$variables)) {
    stop_because(
      "A gauge built from `cov` with a fitted process is not supported.",
      "Use `fit_gauge()`, or give `ratio_gauge()` an eta.", call
    )
  }
  fit$named_gauge <- gauge
  gauge$m <- fit$readings %||% gauge$m
  if (!is.null(gauge$error)) {
    means <- observed$mean_y * c(observed$ratio, 1)
    error <- as.list(
      c(gauge$error$sd / means, gauge$rho_m, gauge$error$bias / means)
    )
    names(error) <- c("sd_x", "sd_y", "rho", "bias_x", "bias_y")
    relative <- from_core(core_gauge_with_error(error, observed, gauge$m), call)
    gauge[names(relative)] <- relative
  }
  fit[process_parameters] <- from_core(core_remove_gauge(observed, gauge), call)
  fit$mean_y <- observed$mean_y / (gauge$theta_y + gauge$slope_y)
  fit$gauge <- new_object(gauge[names(perfect_gauge)], "ratio_gauge")
  fit
}

fitted_model <- function(fit, gauge, call) {
  carried <- fit[["gauge"]]
  is_other <- !is.null(gauge) && !identical(gauge, fit$named_gauge) &&
    !identical(gauge, carried)
  if (is_other && is.null(carried)) fit <- separate_gauge(fit, gauge, call)
  process <- new_object(fit[c(process_parameters, "mean_y")], "ratio_process")
  if (is_other && !is.null(carried)) {
    tell_that(paste(
      "`gauge` replaces the one that the fit carries: the result is for the",
      "true process read with `gauge`, not with the gauge of Phase I."
    ))
    gauge <- relative_gauge(gauge, process, call)
  } else {
    gauge <- fit[["gauge"]] %||% perfect_gauge
  }
  list(process = process, gauge = gauge, fit = fit)
}
