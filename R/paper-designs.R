# The paper's unstated conventions live here, and nowhere else in the package.
# The paper-*.R files compute through exported functions only.

# Every table has this gauge.
paper_gauge <- list(
  eta_x = 0.28, eta_y = 0.28, theta_x = 0.01, theta_y = 0.01, rho_m = 0.5, m = 1
)

paper_columns <- c(
  "state", "cv_x", "cv_y", "rho", "n", "side", names(paper_gauge)
)

# The paper sets its limits with delta_y = 1 already applied. That is an
# ordinary design for a process whose CVs and biases are over 1 + cv_y.
paper_study <- function(cells, ...) {
  scaled <- c("cv_x", "cv_y", "theta_x", "theta_y")
  grid <- cells[paper_columns]
  grid[scaled] <- grid[scaled] / (1 + cells$cv_y)
  extra <- list(...)
  grid[names(extra)] <- extra
  suppressMessages(
    ratio_study(grid, method = "approx"), "ratiochart_message"
  )
}

# H is chosen at a shift of 1%, not for the EARL.
paper_tau <- function(side) ifelse(side == "lower", 0.99, 1.01)

paper_h <- function(cells) {
  steady <- cells$state != "zero"
  h <- numeric(nrow(cells))
  if (!all(steady)) {
    zero <- take_rows(cells, which(!steady))
    h[!steady] <- paper_study(zero, tau = paper_tau(zero$side))$h
  }
  if (any(steady)) h[steady] <- paper_steady_h(take_rows(cells, which(steady)))
  h
}

# In steady state the search ends at the first step that gains under 0.5%, and
# keeps the best H so far.
paper_steady_h <- function(cells, largest = 50) {
  each <- take_rows(cells, rep(seq_len(nrow(cells)), each = largest))
  arls <- paper_study(
    each,
    tau = paper_tau(each$side), h = rep(seq_len(largest), nrow(cells))
  )$arl1
  apply(matrix(arls, largest), 2, function(arl) {
    small_gain <- c(FALSE, arl[-1] > 0.995 * arl[-largest])
    which.min(arl[seq_len(c(which(small_gain), largest)[1])])
  })
}

# The EARL is a plain mean, over 10 points below 1 but 11 above.
paper_earl <- function(cells, h) {
  taus <- list(lower = (90:99) / 100, upper = (101:111) / 100)[cells$side]
  cell <- rep(seq_len(nrow(cells)), lengths(taus))
  arls <- paper_study(
    take_rows(cells, cell),
    h = h[cell], tau = unlist(taus, use.names = FALSE), rho1 = cells$rho1[cell]
  )$arl1
  as.vector(rowsum(arls, cell)) / unname(lengths(taus))
}
