designs <- as.data.frame(paper_table(1:2))

test_that("all 400 limits are as printed", {
  expect_identical(nrow(designs), 400L)
  expect_identical(
    sprintf("%.4f", designs$limit), sprintf("%.4f", designs$limit_printed)
  )
  # Two cells read from the paper, in case the data set were wrong.
  expect_identical(designs$limit_printed[1], 0.9622)
  expect_identical(max(designs$limit_printed), 1.8806)
})

test_that("389 of 400 H are as printed, and the rest are near-ties", {
  other <- designs[designs$h != designs$h_printed, ]
  expect_identical(nrow(other), 11L)
  expect_true(all(other$table == 1))
  expect_true(all(abs(other$h - other$h_printed) == 1))
  expect_true(all(other$arl_gap > 0 & other$arl_gap < 1e-5))
})

test_that("all 800 EARLs are as printed", {
  earls <- paper_table(3:6)
  expect_identical(nrow(earls), 800L)
  expect_identical(
    sprintf("%.1f", earls$earl), sprintf("%.1f", earls$earl_printed)
  )
})

test_that("no printed limit or EARL feeds a computed one", {
  cells <- paper_printed[paper_printed$table %in% c(1, 3), ][c(1, 201), ]
  cells[names(paper_gauge)] <- paper_gauge
  cells[c("limit", "h", "earl")] <- 7
  expect_identical(design_cells(cells[1, ], 14, TRUE)$limit, designs$limit[1])
  expect_identical(design_cells(cells[1, ], 3, TRUE)$h, 14)
  expect_identical(round(earl_cells(cells[2, ], 14, TRUE)$earl, 1), 4.3)
})

test_that("a table prints in the paper's layout", {
  lines <- capture.output(print(paper_table(1)))
  expect_match(lines[2], "n = 1 +n = 5 +n = 7 +n = 10 +n = 15")
  expect_match(
    lines[3], "0.01 0.01 -0.8 lower +\\(0.9622, 14\\) +\\(0.9843, 6\\)"
  )
  expect_match(lines[4], "^ +upper +\\(1.0393, 14\\)")
  expect_match(lines[43], "200 of 200 limits and 189 of 200 H")
  expect_output(
    print(paper_table(c(2, 6))), "Table 2.*Table 6.*200 of 200 EARLs"
  )
  expect_output(print(head(paper_table(3))), "earl_printed")
})

test_that("another gauge gives a table of one's own", {
  same <- paper_table(5, eta_x = 0.28)
  expect_equal(same$earl, paper_table(5)$earl)
  worse <- paper_table(3, eta_x = 1, rho_m = 0)
  expect_false("earl_printed" %in% names(worse))
  expect_true(all(worse$earl > paper_table(3)$earl))
  expect_refused(paper_table(7), "six tables")
  expect_refused(paper_table(1, eta = 1), "eta_x")
})

test_that("the figures cover the paper's grids", {
  skip_on_cran()
  points <- c(11 * 11, 6 * 6, 21, 10)
  for (number in 1:8) {
    figure <- paper_figure(number)
    expect_equal(nrow(figure$data), 8 * points[ceiling(number / 2)])
    expect_true(all(figure$data$earl >= 1))
    if (number %% 2 == 0) expect_true(draws(figure))
  }
  expect_true(draws(paper_figure(9)))
})

test_that("figure values match the paper's method in plain R", {
  # n 1, CVs 0.2, rho -0.8, eta 0.1, upper chart, with delta_y = 1 throughout
  cv <- 0.2 * sqrt(1.01) / 1.2
  above <- function(limit, tau) {
    1 - paper_cdf(limit, tau, cv / tau, cv, -0.8 / 1.01)
  }
  arl_at <- function(h, tau) {
    p0 <- reference_design(h, "zero")
    limit <- uniroot(function(z) above(z, 1) - p0, c(1, 3), tol = 1e-13)$root
    p <- above(limit, tau)
    1 / (p * (1 - (1 - p)^h))
  }
  h <- which.min(vapply(1:20, arl_at, 0, tau = 1.01))
  cell <- subset(
    paper_figure(1)$data,
    side == "upper" & n == 1 & cv_x == 0.2 & eta_x == 0.1 & eta_y == 0.1
  )
  expect_close(cell$earl, mean(arl_at(h, (101:111) / 100)), 1e-8)
})

test_that("the citation credits the paper", {
  expect_match(
    format(citation("ratiochart")[[1]], "text"), "Tran KD, Nguyen TH"
  )
})
