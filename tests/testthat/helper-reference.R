# A second implementation in plain R, written from the definitions. It shares no
# code with the package and takes none of its short cuts.

# Means and covariances of a sample's two means, from the matrix form of the
# error model, with the true mean of y at 100.
reference_moments <- function(process, gauge = ratio_gauge(), n = 1, tau = 1,
                              rho1 = process$rho, delta_y = 0) {
  covariance <- function(sd, rho) outer(sd, sd) * matrix(c(1, rho, rho, 1), 2)
  mean <- 100 * c(process$ratio, 1)
  sd <- mean * c(process$cv_x, process$cv_y)
  moved_y <- mean[2] + delta_y * sd[2]
  slopes <- diag(c(gauge$slope_x, gauge$slope_y))
  error <- covariance(sd * c(gauge$eta_x, gauge$eta_y), gauge$rho_m)
  list(
    mean = mean * c(gauge$theta_x, gauge$theta_y) +
      drop(slopes %*% c(tau * process$ratio * moved_y, moved_y)),
    cov = (slopes %*% covariance(sd, rho1) %*% slopes + error / gauge$m) / n
  )
}

# The paper's cdf, as it prints it.
paper_cdf <- function(z, ratio, cv_x, cv_y, rho) {
  omega <- ratio * cv_x / cv_y
  pnorm((z / cv_y - omega / cv_x) / sqrt(omega^2 - 2 * rho * omega * z + z^2))
}

# A tail of X / Y, by integrating the conditional normal tail of X over Y.
reference_tail <- function(z, moments, lower = TRUE) {
  sd_y <- sqrt(moments$cov[2, 2])
  slope <- moments$cov[1, 2] / sd_y
  own_sd <- sqrt(moments$cov[1, 1] - slope^2)
  zero <- -moments$mean[2] / sd_y
  # `v` is the distance of Y from 0, in standard deviations.
  given_y <- function(v) {
    gap <- z * sd_y * v - moments$mean[1] - slope * (v + zero)
    dnorm(v + zero) * pnorm(sign(v) * gap / own_sd, lower.tail = lower)
  }
  near_zero <- 10^seq(-14, 0, by = 0.25)
  breaks <- sort(c(0, near_zero, -near_zero, seq(-38, 38, by = 0.5) - zero))
  sum(mapply(function(from, to) {
    integrate(
      given_y, from, to,
      rel.tol = 1e-13, abs.tol = 0, stop.on.error = FALSE
    )$value
  }, breaks[-length(breaks)], breaks[-1]))
}

# The paper's transition matrix. The second state is the head start.
reference_synthetic <- function(p, h) {
  moves <- matrix(0, h + 1, h + 1)
  moves[1, 1:2] <- c(1 - p, p)
  moves[cbind(2:(h + 1), c(seq_len(h - 1) + 2, 1))] <- 1 - p
  list(moves = moves, start = replace(numeric(h + 1), 2, 1))
}

# Two Synthetic charts, on the grid of both sides' ages 0 to h.
reference_pair <- function(p, h) {
  ages <- expand.grid(low = 0:h[1], high = 0:h[2])
  index <- function(low, high) 1 + min(low, h[1]) + (h[1] + 1) * min(high, h[2])
  moves <- matrix(0, nrow(ages), nrow(ages))
  for (i in seq_len(nrow(ages))) {
    low <- ages$low[i]
    high <- ages$high[i]
    moves[i, index(low + 1, high + 1)] <- 1 - sum(p)
    if (low == h[1]) moves[i, index(0, high + 1)] <- p[1]
    if (high == h[2]) moves[i, index(low + 1, 0)] <- p[2]
  }
  list(moves = moves, start = replace(numeric(nrow(ages)), 1, 1))
}

reference_start <- function(in_control, state) {
  moves <- in_control$moves
  weights <- switch(state,
    zero = in_control$start,
    cyclical = solve(t(diag(nrow(moves)) - moves), in_control$start),
    conditional = Re(eigen(t(moves))$vectors[, 1])
  )
  weights / sum(weights)
}

reference_run_length <- function(chain, in_control, state, samples = 0) {
  start <- reference_start(in_control, state)
  fundamental <- solve(diag(length(start)) - chain$moves)
  means <- rowSums(fundamental)
  arl <- sum(start * means)
  survivors <- Reduce(
    function(mass, t) drop(mass %*% chain$moves), seq_len(samples), start,
    accumulate = TRUE
  )
  list(
    arl = arl,
    sdrl = sqrt(sum(start * fundamental %*% (2 * means - 1)) - arl^2),
    cdf = 1 - vapply(survivors, sum, 0)[-1]
  )
}

# The paper's method: for one h, a root search on a dense solve.
reference_design <- function(h, state, arl0 = 200) {
  excess <- function(p) {
    chain <- reference_synthetic(p, h)
    log(reference_run_length(chain, chain, state)$arl / arl0)
  }
  uniroot(excess, c(1e-4, 0.5), tol = 1e-14)$root
}
