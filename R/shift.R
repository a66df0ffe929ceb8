#' Describe a shift
#'
#' The out-of-control states that a chart is tuned for or judged on. Wherever a
#' shift is taken, a numeric vector means `ratio_shift(tau)`.
#'
#' A shift moves the true means, and multiplies both true standard deviations by
#' `spread`. The mean of y moves by `delta_y` in-control standard deviations,
#' and the mean of x by whatever makes the ratio `tau` times its in-control
#' value. The gauge's error stays as it was.
#'
#' With `drift`, the t-th sample after the change has the factor
#' `tau + drift * t`. Many papers leave the first sample unshifted: for that,
#' use `tau = 1 - drift`. A one-sided chart may never see a drift the other way,
#' so its ARL can then be `Inf`.
#'
#' @param tau Positive numeric vector: factors on the ratio, such as 0.99 for a
#'   1% drop.
#' @param range Two increasing positive numbers, between which `tau` is uniform.
#' @param rho Number: the correlation after the shift. `NULL` leaves it as it
#'   was.
#' @param delta_y Number: the shift in the mean of y, in standard deviations.
#' @param which Character vector: for a process with several ratios, the names
#'   of those that move. `NULL` means the first.
#' @param spread Positive numeric vector: factors on a unit's true standard
#'   deviations, such as 1.5. With several, `tau` must be one number.
#' @param drift Numeric vector: what each sample adds to the factor on the
#'   ratio, such as -0.0005 for a fall of 0.05% a sample. Only one of `tau`,
#'   `spread` and `drift` may have several values.
#' @inheritParams ratio_distribution
#' @return A `ratio_shift`.
#' @examples
#' ratio_shift(0.99)
#' ratio_shift(range = c(0.9, 1), rho = -0.8)
#' ratio_shift(spread = c(1.5, 2))
#' ratio_shift(drift = -0.0005)
#' @export
ratio_shift <- function(tau = NULL, range = NULL, rho = NULL, delta_y = 0, ...,
                        which = NULL, spread = 1, drift = 0) {
  check_no_dots(...)
  rho <- check_optional(rho, rules$rho)
  delta_y <- check_number(delta_y, rules$delta_y)
  moves_other <- any(
    !is.null(rho), delta_y != 0, !missing(spread), !missing(drift)
  )
  drift <- check_numbers(drift, rules$drift)
  spread <- check_numbers(spread, rules$spread)
  if (!any_given(tau, range) && moves_other) tau <- 1
  if (is.null(tau) == is.null(range)) {
    stop_because(
      paste(
        "Exactly one of `tau` and `range` is needed, to give the size of the",
        "shift."
      ),
      paste(
        "Use `tau = 0.99` for a 1% drop, or `range = c(0.9, 1)` for any drop",
        "of up to 10%."
      )
    )
  }
  if (is.null(range)) {
    tau <- check_numbers(tau, rules$tau)
  } else {
    range <- check_range(range)
  }
  if (!is.null(which) && (!is.character(which) || length(which) == 0)) {
    stop_because(
      sprintf("`which` cannot be %s.", describe(which)),
      "Give the names of the ratios that move."
    )
  }
  shift <- with_spread(new_shift(tau, range, rho, delta_y, which), spread)
  with_part(shift, "drift", drift, 0)
}

with_spread <- function(shift, spread, call = caller_env()) {
  with_part(shift, "spread", spread, 1, call)
}

# With several values, each is a point and has its own copy of `tau`. A part
# that is `neutral` throughout is left out.
with_part <- function(shift, name, values, neutral, call = caller_env()) {
  shift[[name]] <- NULL
  if (length(values) > 1) {
    other <- varied_part(shift)
    if (other != "tau" || length(unique(shift_taus(shift))) > 1) {
      stop_because(
        sprintf(
          "Several values of both `%s` and `%s` are not supported.", name, other
        ),
        sprintf("Give one `%s`, or one `%s`.", other, name), call
      )
    }
    shift$tau <- rep_len(shift$tau, length(values))
  }
  shift[[name]] <- if (any(values != neutral)) values
  shift
}

varied_part <- function(shift) {
  c(names(which(lengths(shift[c("spread", "drift")]) > 1)), "tau")[1]
}

# What tells a shift's points apart, as columns of a table.
shift_columns <- function(shift) {
  parts <- unclass(shift)[intersect(c("tau", "spread", "drift"), names(shift))]
  lapply(parts, rep_len, length(shift$tau))
}

check_range <- function(range, call = caller_env()) {
  range <- check_numbers(range, rules$tau, call = call)
  if (length(range) != 2 || range[1] >= range[2]) {
    stop_because(
      "`range` must be two increasing numbers.",
      "For example, `range = c(0.9, 1)`. For single points, use `tau`.", call
    )
  }
  range
}

new_shift <- function(tau, range = NULL, rho = NULL, delta_y = 0,
                      which = NULL) {
  new_object(
    list(tau = tau, range = range, rho = rho, delta_y = delta_y, which = which),
    "ratio_shift"
  )
}

as_shift <- function(shift, process, points = FALSE, call = caller_env()) {
  if (missing(shift)) stop_missing("shift", rules$tau$fix, call)
  if (!inherits(shift, "ratio_shift")) {
    return(new_shift(check_numbers(shift, rules$tau, "shift", call)))
  }
  check_format(shift, call)
  if (points && !is.null(shift$range)) {
    stop_because(
      "`shift` is a range, but single values are needed here.",
      paste(
        "Give values such as `c(0.98, 0.99)`, or use `earl()` for the average",
        "over a range."
      ),
      call
    )
  }
  if (is_several(process) && moves_more(shift)) {
    stop_because(
      paste(
        "A shift in `rho`, `delta_y` or `spread` is not supported for several",
        "ratios."
      ),
      "Shift only `tau`.", call
    )
  }
  for (name in shift$which) {
    if (!is_several(process)) {
      stop_because(
        "`which` needs a process with several ratios.", "Leave it out.", call
      )
    }
    check_choice(name, names(process$ratio), "which", call)
  }
  shift$moved <- sum(2^(moved_ratios(shift, process) - 1))
  shift
}

as_one_shift <- function(shift, process, call = caller_env()) {
  shift <- as_shift(shift, process, points = TRUE, call = call)
  if (length(shift$tau) != 1) {
    stop_because(
      sprintf("`shift` must be one value, not %d.", length(shift$tau)),
      "Make one call for each value.", call
    )
  }
  shift
}

moved_ratios <- function(shift, process) {
  if (is.null(shift$which)) 1 else which(names(process$ratio) %in% shift$which)
}

moves_more <- function(shift) {
  any_given(shift$rho, shift$spread) || shift$delta_y != 0
}

shift_taus <- function(shift) shift$tau %||% shift$range

# Values that are above 1 for a rise, and below it for a drop.
shift_directions <- function(shift) {
  if (is.null(shift$drift)) shift_taus(shift) else 1 + sign(shift$drift)
}

is_no_shift <- function(shift) {
  all(shift_taus(shift) == 1) && !moves_more(shift) && is.null(shift$drift)
}

# The same kind of shift, at other points.
shift_at <- function(shift, tau) {
  shift[c("tau", "range")] <- list(tau, NULL)
  if (length(shift$spread) > 1) shift$spread <- max(shift$spread)
  if (length(shift$drift) > 1) shift$drift <- shift$drift[1]
  shift
}

step_text <- function(shift) {
  tau <- unique(shift_taus(shift))
  if (!is.null(shift$range)) {
    sprintf("a factor of %s on the ratio", listed(number_text(tau, 6), "to"))
  } else if (length(tau) > 1) {
    sprintf("a factor of %s on the ratio", listed(number_text(tau, 6), "or"))
  } else if (tau != 1) {
    paste(
      if (tau < 1) "a drop of" else "a rise of", percent_text(abs(tau - 1))
    )
  }
}

shift_text <- function(shift) {
  wider <- if (!is.null(shift$spread)) {
    paste(
      listed(number_text(shift$spread, 4), "or"),
      "times the usual standard deviation"
    )
  }
  changes <- c(step_text(shift), if (!is.null(shift$drift)) {
    sprintf("a drift of %s a sample", listed(drift_text(shift$drift), "or"))
  })
  text <- listed(changes %||% wider %||% "no change in the ratio")
  paste0(
    text,
    if (!is.null(wider) && text != wider) paste(", with", wider),
    if (!is.null(shift$which)) paste(" in", listed(shift$which)),
    if (!is.null(shift$rho)) paste(", with the correlation at", shift$rho),
    if (shift$delta_y != 0) {
      sprintf(", with y moved by %s standard deviations", shift$delta_y)
    }
  )
}

drift_text <- function(drift) {
  paste0(ifelse(drift > 0, "+", ""), percent_text(drift))
}

#' @export
format.ratio_shift <- function(x, ...) c("Shift", wrapped(shift_text(x), 2))
