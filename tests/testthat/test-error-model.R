test_that("the transform matches the matrix form of the model", {
  shift <- ratio_shift(c(0.9, 1, 1.2), rho = -0.5, delta_y = 0.7)
  observed <- observed_process(skewed_process, rough_gauge, shift)
  expect_named(observed, c("tau", "ratio", "cv_x", "cv_y", "rho", "omega"))
  for (i in 1:3) {
    moments <- reference_moments(
      skewed_process, rough_gauge, 1, shift$tau[i], -0.5, 0.7
    )
    sd <- sqrt(diag(moments$cov))
    expected <- c(
      moments$mean[1] / moments$mean[2], sd / moments$mean,
      cov2cor(moments$cov)[1, 2], sd[1] / sd[2]
    )
    expect_close(unlist(observed[i, -1]), expected, 1e-14)
  }
})

test_that("raw readings have the transform's moments", {
  shift <- ratio_shift(1.2, rho = -0.5, delta_y = 0.7)
  readings <- simulate_readings(
    skewed_process, rough_gauge, 4, 1e4, shift,
    change_point = 5001, seed = 1
  )
  expect_named(readings, c("sample", "unit", "reading", "x", "y"))
  units <- (readings[c(TRUE, FALSE), ] + readings[c(FALSE, TRUE), ]) / 2
  for (shifted in c(FALSE, TRUE)) {
    part <- units[(units$sample > 5000) == shifted, ]
    law <- observed_process(
      skewed_process, rough_gauge, if (shifted) shift else 1
    )
    x <- (part$x / mean(part$x) - 1) / law$cv_x
    y <- (part$y / mean(part$y) - 1) / law$cv_y
    expect_mean(part$x - law$ratio * part$y, 0)
    expect_mean(x^2, 1)
    expect_mean(y^2, 1)
    expect_mean(x * y, law$rho)
  }
})

test_that("a perfect gauge changes nothing, and rho_m may be -1 or 1", {
  expect_identical(
    unlist(observed_process(skewed_process)[2:5]), coef(skewed_process)
  )
  rho <- vapply(c(-1, 1), function(rho_m) {
    observed_process(battery_process, ratio_gauge(1, rho_m = rho_m))$rho
  }, 0)
  expect_close(rho, c(-0.1, 0.9), 1e-14)
})
