#' More units, or more readings of each?
#'
#' For each number of readings `m`, finds the fewest units `n` with which the
#' best chart reaches a target ARL, and ranks those plans by the cost of a
#' sample, `n * (cost_unit + m * cost_reading)`. The gauge's own `m` is ignored.
#' If no plan within the bounds reaches the target, the error says how near the
#' best comes.
#'
#' @param shift Numeric vector of factors `tau`, or a [ratio_shift()]: what must
#'   be found.
#' @param arl1 Number above 1: the largest acceptable [earl()] for that shift.
#' @param cost_unit,cost_reading Numbers, 0 or more: the cost of taking one
#'   unit, and of one reading.
#' @param ... Named arguments for [ratio_chart()]: `scheme`, `side`, `arl0`,
#'   `state`, `method`, `outer`, `watch`, `horizon`, `alpha` or `gap`.
#' @param n_max,m_max Whole numbers: the most units, and readings of each.
#' @inheritParams observed_process
#' @return A data frame of `n`, `m`, `cost` and `arl1`, cheapest first.
#' @examples
#' process <- ratio_process(ratio = 0.95, cv_x = 0.01, cv_y = 0.01, rho = 0.8)
#' plan_sampling(
#'   process, ratio_gauge(eta_x = 1),
#'   shift = 0.99, arl1 = 2, cost_unit = 10, cost_reading = 1
#' )
#' @export
plan_sampling <- function(process, gauge = NULL, shift, arl1, cost_unit,
                          cost_reading, ..., n_max = 100, m_max = 10) {
  call <- current_env()
  model <- measured_model(process, gauge, call)
  shift <- as_shift(shift, model$process)
  arl1 <- check_number(arl1, rules$arl)
  cost_rule <- any_rule(0, 1e100, "It is a cost, in any currency or in time.")
  cost_unit <- check_number(cost_unit, cost_rule)
  cost_reading <- check_number(cost_reading, cost_rule)
  n_max <- check_number(n_max, rules$n)
  m_max <- check_number(m_max, count_rule(100, rules$m$fix))
  passed_on <- c(
    "scheme", "side", "arl0", "state", "method", "outer", "watch", "horizon",
    "alpha", "gap"
  )
  for (name in setdiff(rlang::names2(list(...)), passed_on)) {
    stop_because(
      sprintf(
        "There is no argument %s to pass on to `ratio_chart()`.", quoted(name)
      ),
      suggest(name, passed_on, quoted)
    )
  }

  # A scheme may have no design at some sizes. Those miss the target.
  failure <- NULL
  nearest <- Inf
  delay <- function(n, m) {
    gauge <- replace(model$gauge, "m", m)
    value <- tryCatch(
      # Most of the sizes that are tried will not be in a plan.
      earl(shift = shift, suppressWarnings(
        inner_chart(
          call, counted(n, "unit"), model$process, gauge, n, shift, ...
        ),
        "ratiochart_warning"
      )),
      ratiochart_error = function(error) {
        failure <<- failure %||% error
        Inf
      }
    )
    nearest <<- min(nearest, value)
    value
  }
  plans <- new_table(stack_columns(lapply(seq_len(m_max), function(m) {
    plan <- fewest_units(function(n) delay(n, m), arl1, n_max)
    cost <- plan$n * (cost_unit + m * cost_reading)
    list(n = plan$n, m = m, cost = cost, arl1 = plan$arl1)
  })))
  if (is.infinite(nearest) && !is.null(failure)) stop(failure)
  if (nearest > arl1) {
    stop_because(
      sprintf(
        paste(
          "No plan finds the shift within `arl1` = %s samples on average: with",
          "up to %s and %s of each, the best is %s."
        ),
        arl1, counted(n_max, "unit"), counted(m_max, "reading"),
        number_text(nearest, 4)
      ),
      "Raise `arl1`, `n_max` or `m_max`, or try another `scheme`."
    )
  }
  plans <- take_rows(plans, which(plans$arl1 <= arl1))
  new_table(take_rows(plans, order(plans$cost, plans$arl1)), "ratio_plan")
}

# Doubling, then bisection. If `most` units miss the target, that plan is
# returned.
fewest_units <- function(delay, target, most) {
  too_few <- 0
  repeat {
    n <- min(most, max(1, 2 * too_few))
    plan <- list(n = n, arl1 = delay(n))
    if (plan$arl1 <= target || n == most) break
    too_few <- n
  }
  while (plan$arl1 <= target && plan$n - too_few > 1) {
    n <- (plan$n + too_few) %/% 2
    arl1 <- delay(n)
    if (arl1 <= target) plan <- list(n = n, arl1 = arl1) else too_few <- n
  }
  plan
}

#' @export
`[.ratio_plan` <- function(x, ...) plain_table(x)[...]

#' @export
print.ratio_plan <- function(x, ...) {
  best <- which.min(x$cost)
  writeLines(sprintf(
    "Cheapest: %s with %s each, at a cost of %s a sample.",
    counted(x$n[best], "unit"), counted(x$m[best], "reading"),
    number_text(x$cost[best], 6)
  ))
  print(plain_table(x), ...)
  writeLines(wrapped(paste(
    "n: units in a sample. m: readings of each unit. arl1: average samples",
    "until the shift is found."
  )))
  invisible(x)
}
