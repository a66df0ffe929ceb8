# An EWMA or CUSUM pair on an even grid of both levels, in plain R. Each sample
# is shared among the four grid points around where it leads. `cdf` is that of
# the sample's ratio less the centre. Only samples inside `bound` are followed.
grid_pair <- function(design, cdf, spaces, bound = design$limit) {
  is_ewma <- !is.null(design$lambda)
  gain <- if (is_ewma) design$lambda else c(1, 1)
  keep <- if (is_ewma) 1 - gain else c(1, 1)
  k <- design$k %||% c(0, 0)
  height <- function(limit) {
    if (is_ewma) c(-1, 1) * (limit - design$center) else limit
  }
  top <- height(design$limit)
  points <- as.matrix(expand.grid(0:spaces, 0:spaces))
  levels <- sweep(points, 2, top / spaces, "*")
  reaching <- function(to, side) {
    c(-1, 1)[side] *
      ((to[side] - keep[side] * levels[, side]) / gain[side] + k[side])
  }
  from <- reaching(height(bound), 1)
  to <- pmax(from, reaching(height(bound), 2))
  size <- nrow(points)
  moves <- matrix(0, size, size)
  cuts <- 16 * spaces
  for (i in seq_len(cuts)) {
    edge <- function(at) from + (to - from) * at / cuts
    chance <- cdf(edge(i)) - cdf(edge(i - 1))
    place <- vapply(1:2, function(side) {
      step <- gain[side] * (c(-1, 1)[side] * edge(i - 0.5) - k[side])
      pmax(0, keep[side] * levels[, side] + step) / top[side] * spaces
    }, numeric(size))
    below <- pmin(floor(place), spaces - 1)
    for (corner in list(c(0, 0), c(0, 1), c(1, 0), c(1, 1))) {
      at <- sweep(below, 2, corner, "+")
      share <- 1 - abs(place - at)
      cell <- cbind(seq_len(size), 1 + at[, 1] + (spaces + 1) * at[, 2])
      moves[cell] <- moves[cell] + chance * share[, 1] * share[, 2]
    }
  }
  calm <- if (!is.null(design$warning)) {
    warning <- height(design$warning)
    pmax(0, cdf(reaching(warning, 2)) - cdf(reaching(warning, 1)))
  }
  list(moves = moves, calm = calm, inside = cdf(to) - cdf(from))
}

# The ARL, or with variable intervals the ATS, in the three states, and the
# zero-state SDRL. The grid's error falls as its step squared, and is
# extrapolated away.
grid_pair_means <- function(chart, tau, spaces = 12) {
  design <- as.data.frame(chart)
  cdf_at <- function(tau) {
    law <- observed_process(chart$process, NULL, tau)
    function(z) pratio(z + design$center[1], law$ratio, law$cv_x, law$cv_y)
  }
  on_grid <- function(spaces) {
    usual <- grid_pair(design, cdf_at(1), spaces)
    shifted <- grid_pair(design, cdf_at(tau), spaces)
    size <- nrow(usual$moves)
    fresh <- replace(numeric(size), 1, 1)
    visits <- qr(t(diag(size) - usual$moves))
    starts <- Reduce(function(start, i) {
      start <- qr.coef(visits, start)
      start / sum(start)
    }, 1:40, fresh, accumulate = TRUE)[c(1, 2, 41)]
    cost <- rep(1, size)
    if (!is.null(chart$sampling)) {
      cost <- 1 - shifted$inside + chart$sampling$long * shifted$calm +
        chart$sampling$short * (shifted$inside - shifted$calm)
    }
    system <- qr(diag(size) - shifted$moves)
    means <- qr.coef(system, cbind(cost, 1))
    square <- qr.coef(system, 2 * means[, 2] - 1)[1]
    c(
      vapply(starts, function(start) sum(start * means[, 1]), 0),
      sqrt(square - means[1, 2]^2)
    )
  }
  (4 * on_grid(2 * spaces) - on_grid(spaces)) / 3
}

# The zero-state ARL and units of such a pair with variable sizes, for a normal
# ratio of this `sd` at the design's size.
grid_sizes_means <- function(chart, tau, sd, spaces = 12) {
  design <- as.data.frame(chart)
  sizes <- c(chart$n, chart$sampling$small, chart$sampling$large)
  on_grid <- function(spaces) {
    rows <- lapply(sizes, function(n) {
      cdf <- function(z) pnorm(z, (tau - 1) * sqrt(n / chart$n), sd)
      calm <- grid_pair(design, cdf, spaces, design$warning)$moves
      cbind(calm, grid_pair(design, cdf, spaces)$moves - calm)
    })
    later <- rbind(rows[[2]], rows[[3]])
    costs <- cbind(1, rep(sizes[-1], each = nrow(later) / 2))
    c(1, chart$n) + rows[[1]][1, ] %*% solve(diag(nrow(later)) - later, costs)
  }
  as.vector(4 * on_grid(2 * spaces) - on_grid(spaces)) / 3
}

# The chain of a Synthetic pair on 2-of-3 rules, in plain R. `p` holds the
# chances of a sample below the lower limit and above the upper one.
runs_pair <- function(p, h) {
  ranges <- list(0:2, 0:2, 0:h[1], 0:h[2])
  all <- unname(as.matrix(expand.grid(ranges)))
  places <- cumprod(c(1, lengths(ranges)[-4]))
  moves <- matrix(0, nrow(all), nrow(all))
  for (from in seq_len(nrow(all))) {
    for (zone in 1:3) {
      # A sample beyond a limit can join an event for two more samples.
      left <- all[from, 1:2]
      age <- all[from, 3:4]
      beyond <- 1:2 == zone
      event <- beyond & left > 0
      if (any(event & age < h)) next
      left <- ifelse(beyond, 2, pmax(0, left - 1))
      to <- 1 + sum(places * c(left, pmin(age + 1, h)) * !event)
      moves[from, to] <- moves[from, to] + c(p, 1 - sum(p))[zone]
    }
  }
  list(moves = moves, start = replace(numeric(nrow(all)), 1, 1))
}
