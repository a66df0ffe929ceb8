# Widens a fitted chart so that its true in-control ARL reaches `arl0` with the
# given chance. The bootstrap finds a widening in standard units. That is turned
# into a nominal ARL and designed for, which keeps a pair's two sides balanced.
with_guarantee <- function(chart, chance, seed, call) {
  if (is.null(chart$fit)) {
    stop_because(
      "`guarantee` needs a process that was estimated from data.",
      "Make one with `fit_process()`, or leave out `guarantee`.", call
    )
  }
  if (!is.null(chart$sampling)) {
    stop_because(
      "`guarantee` with `sampling` is not supported.",
      "Leave out one of them.", call
    )
  }
  resamples <- with_optional_seed(seed, resample_estimates(chart, 2000))
  jobs <- lapply(pieces_of(2000, 250), function(rows) {
    lapply(resamples, `[`, rows)
  })
  widenings <- run_jobs(jobs, widen_piece, chart, "Bootstrapping", call)
  widening <- stats::quantile(unlist(widenings), chance, names = FALSE)
  nominal <- tryCatch(
    from_core(core_widened_arl(chart, widening), call),
    ratiochart_error = function(error) Inf
  )
  if (nominal > 1e100) {
    stop_because(
      sprintf("Phase I is too short for `guarantee` = %s.", chance),
      "Fit more samples, or lower `guarantee`.", call
    )
  }
  chart$guarantee <- list(chance = chance, plain_design = chart$design)
  tuning <- as.list(chart$design)[names(chart$scheme$parameters)]
  chart$design <- from_core(tuned_design(chart, tuning, nominal), call)
  chart
}

widen_piece <- function(job, shared) core_widenings(shared, job, shared$arl0)

# Estimates that Phase I might have given if the fit were the truth, as laws of
# a sample's two means. Under normality the means are normal and the covariances
# Wishart, so no readings need be drawn.
resample_estimates <- function(chart, count) {
  unit <- core_observe(chart$process, chart$gauge, new_shift(1), 0L)
  sds <- c(unit$cv_x, unit$cv_y)
  correlation <- joint_correlation(unit, unit$rho)
  means <- draw_normal(count, c(1, 1), sds / sqrt(chart$fit$units), correlation)
  df <- chart$fit$df
  spread <- stats::rWishart(count, df, correlation) / df
  means <- pmax(means, 1e-3)
  list(
    ratio = unit$ratio * means[, 1] / means[, 2],
    cv_x = sds[1] * sqrt(spread[1, 1, ] / chart$n) / means[, 1],
    cv_y = sds[2] * sqrt(spread[2, 2, ] / chart$n) / means[, 2],
    rho = spread[1, 2, ] / sqrt(spread[1, 1, ] * spread[2, 2, ])
  )
}

guarantee_text <- function(chart) {
  if (!is.null(chart$guarantee)) {
    sprintf(
      paste(
        "The limit is widened for the error in those estimates: with %s",
        "confidence, the true in-control ARL is at least %s."
      ),
      percent_text(chart$guarantee$chance), number_text(chart$arl0, 4)
    )
  } else if (!is.null(chart$fit)) {
    paste(
      "They are not, so the true rate is about as likely to be worse as",
      "better. `guarantee = 0.9` allows for that."
    )
  }
}

# The ARLs with and without the widening.
guarantee_cost <- function(chart, shifts) {
  if (is.null(chart$guarantee)) {
    return(NULL)
  }
  plain <- chart
  plain$design <- chart$guarantee$plain_design
  new_table(stack_columns(lapply(shifts, function(shift) {
    list(
      tau = shift$tau, without = arl(plain, shift), with = arl(chart, shift)
    )
  })))
}
