# Each sample's ratio as a standard normal score under the fit.
score_samples <- function(fit, labels, means, excluded, call) {
  bad <- setdiff(means$bad_denominator, which(excluded))
  if (length(bad) > 0) {
    stop_because(
      sprintf(
        "The mean of `y` is zero or negative in %s.",
        named("sample", label_text(labels[bad]))
      ),
      "Correct the readings, or use `exclude`.", call
    )
  }
  gauge <- fit[["gauge"]] %||% perfect_gauge
  score <- from_core(core_scores(fit, gauge, means), call)
  bound <- flag_bound(sum(!excluded & !is.na(score)), fit)
  new_table(list(
    sample = labels, n = means$n, ratio = means$ratio, score = score,
    flagged = !excluded & !is.na(score) & abs(score) > bound,
    excluded = excluded
  ))
}

# The score that any of `count` in-control samples passes with chance 2%. When
# the samples also give the spread, that is Grubbs's bound.
flag_bound <- function(count, fit) {
  if (fit$pooled) {
    return(stats::qt(0.01 / count, fit$df, lower.tail = FALSE))
  }
  t <- stats::qt(0.01 / count, count - 2, lower.tail = FALSE)
  (count - 1) / sqrt(count) * t / sqrt(count - 2 + t^2)
}

used_scores <- function(fit) {
  score <- fit$samples$score[!fit$samples$excluded]
  score[!is.na(score)]
}

# Of x, y and the combination that drives their ratio, the least normal one.
least_normal <- function(found, pooled) {
  # shapiro.test() takes at most 5,000 values.
  kept <- evenly(length(found$unit_y), 5000)
  x <- (found$unit_x / found$unit_size / found$ratio)[kept]
  y <- (found$unit_y / found$unit_size)[kept]
  series <- list(`x - ratio * y` = x - y)
  # Scaled by its own sample's mean, neither variable is normal by itself.
  if (!pooled || length(unique(found$unit_size)) == 1) {
    series <- c(series, list(x = x, y = y))
  }
  series <- lapply(series, function(values) as.vector(scale(values)))
  tests <- lapply(Filter(Negate(anyNA), series), stats::shapiro.test)
  worst <- names(which.min(vapply(tests, `[[`, 0, "statistic")))
  list(
    of = worst, residuals = series[[worst]],
    w = unname(tests[[worst]]$statistic),
    p_value = min(1, length(tests) * tests[[worst]]$p.value)
  )
}

check_advice <- list(
  "Samples in control" = "If you find a cause, fit again with `exclude`.",
  "Autocorrelation" = paste(
    "The chart's false-alarm rate will not hold. Sample less often, or remove",
    "the drift first."
  ),
  "Normality" = paste(
    "The chart's false-alarm rate will not hold. Look for outliers or mixed",
    "products; larger samples help."
  ),
  "Variation between samples" = paste(
    "False alarms will come more often than promised. Remove the cause, or fit",
    "and chart the samples' means with one row a sample."
  )
)

check_row <- function(check, p, large, figure, passed, failed) {
  fails <- isTRUE(p < 0.01 && large)
  list(
    check = check, p_value = p, failed = fails,
    finding = sprintf("%s (%s).", if (fails) failed else passed, figure)
  )
}

phase_one_checks <- function(fit) {
  score <- used_scores(fit)
  flagged <- fit$samples$sample[fit$samples$flagged]
  lag_one <- stats::acf(score, 1, plot = FALSE)$acf[2]
  normality <- fit$normality
  excess <- stats::var(score)
  rows <- list(
    list(
      check = "Samples in control", p_value = NA_real_,
      failed = length(flagged) > 0,
      finding = if (length(flagged) > 0) {
        sprintf("Out of control: %s.", named("sample", label_text(flagged)))
      } else {
        "No sample stands out."
      }
    ),
    check_row(
      "Autocorrelation", stats::Box.test(score, type = "Ljung-Box")$p.value,
      abs(lag_one) > 0.1, sprintf("lag-1 autocorrelation %.2f", lag_one),
      "Successive samples look independent",
      "Successive samples are not independent"
    ),
    check_row(
      "Normality", normality$p_value, normality$w < 0.995,
      sprintf("Shapiro-Wilk W %.3f, for %s", normality$w, normality$of),
      "The readings look normal", "The readings are clearly not normal"
    ),
    if (fit$pooled) {
      check_row(
        "Variation between samples",
        stats::pf(excess, length(score) - 1, fit$df, lower.tail = FALSE),
        excess > 1.1, sprintf("variance ratio %.2f", excess),
        "Variation within samples explains that between them",
        "There is more variation between samples than that within them explains"
      )
    }
  )
  new_table(stack_columns(rows[lengths(rows) > 0]))
}
