# Variances: 16 for parts, 1 for operators, `interaction`^2, 0.25 for repeats.
crossed_study <- function(parts, operators, repeats, interaction = 0) {
  study <- expand.grid(
    trial = seq_len(repeats), operator = seq_len(operators),
    part = seq_len(parts)
  )
  cell <- (study$part - 1) * operators + study$operator
  read <- function(mean) {
    rnorm(parts, mean, 4)[study$part] + rnorm(operators)[study$operator] +
      rnorm(max(cell), 0, interaction)[cell] + rnorm(nrow(study), 0, 0.5)
  }
  transform(study, x = read(200), y = read(100))
}

sds_of <- function(study, variable = "x", ...) {
  gauge <- suppressWarnings(
    fit_gauge(study, "x", "y", "part", operator = "operator", ...)
  )
  components <- summary(gauge)$components
  components <- components[components$variable == variable, ]
  rlang::set_names(components$sd, components$source)
}

own_sources <- c("repeatability", "reproducibility", "part")

test_that("a balanced study is the usual ANOVA, pooled or not", {
  withr::local_seed(1)
  for (interaction in c(0, 1)) {
    study <- transform(crossed_study(10, 3, 2, interaction), ratio = x / y)
    for (variable in c("x", "y", "ratio")) {
      table <- function(formula) {
        anova(lm(formula, transform(
          study,
          value = study[[variable]], p = factor(part), o = factor(operator)
        )))
      }
      full <- table(value ~ p * o)
      pooled <- full$`Pr(>F)`[3] > 0.05
      expect_identical(pooled, interaction == 0)
      squares <- (if (pooled) table(value ~ p + o) else full)$`Mean Sq`
      error <- squares[length(squares)]
      operators <- max(0, squares[2] - squares[3]) / 20
      expect_close(
        sds_of(study, variable)[own_sources]^2,
        c(
          error, operators + (squares[3] - error) / 2,
          (squares[1] - squares[3]) / 6
        ), 1e-8
      )
    }
  }
})

test_that("shares and ndc follow from the components", {
  gauge <- fit_gauge(
    example_file("operators.csv"), recyclable, total, batch,
    operator = operator, tolerance = 0.05
  )
  found <- summary(gauge)
  sd <- matrix(found$components$sd, 5)
  expect_equal(sd[3, ]^2, colSums(sd[1:2, ]^2))
  expect_equal(sd[5, ]^2, colSums(sd[3:4, ]^2))
  expect_equal(found$components$study_share, c(t(t(sd) / sd[5, ])))
  expect_equal(found$components$tolerance_share, c(rep(NA, 10), 120 * sd[, 3]))
  expect_identical(found$ndc, c(x = 4, y = 7, ratio = 3))
  expect_equal(unname(coef(gauge)[1:2]), sd[3, 1:2] / sd[4, 1:2])
  expect_identical(coef(found), coef(gauge))
  expect_output(print(found), "recyclable / total: tells apart 3")
  plot <- autoplot(gauge)
  expect_true(draws(plot))
  bars <- layer_with(plot, "GeomSegment")
  expect_equal(bars$xend[1], 100 * sd[3, 3] / sd[5, 3])
})

test_that("unbalanced and nested studies are unbiased", {
  skip_on_cran()
  withr::local_seed(2)
  kept <- sample(72, 50)
  found <- replicate(300, sds_of(crossed_study(6, 4, 3, 1.5)[kept, ])^2)
  expect_mean(found["repeatability", ], 0.25)
  expect_mean(found["reproducibility", ], 3.25)
  expect_mean(found["part", ], 16)

  nested <- function() {
    study <- crossed_study(20, 4, 3)
    study <- study[study$operator == study$part %% 4 + 1, ][-c(1, 4, 5, 9), ]
    transform(study, x = x + rnorm(4, 0, 7)[operator])
  }
  found <- replicate(300, sds_of(nested())^2)
  expect_mean(found["reproducibility", ], 50)
  expect_mean(found["part", ], 16)
  study <- nested()
  squares <- anova(lm(x ~ factor(operator) + factor(part), study))$`Mean Sq`
  expect_close(sds_of(study)[["repeatability"]]^2, squares[3], 1e-8)
})

test_that("repeating a reading does not average an operator's bias away", {
  withr::local_seed(3)
  study <- crossed_study(30, 5, 2)
  process <- ratio_process(2, 0.02, 0.04, 0.3)
  for (m in c(1, 3)) {
    gauge <- fit_gauge(study, x, y, part, operator = operator, m = m)
    sd <- sds_of(study)
    error <- sd[["repeatability"]]^2 / m + sd[["reproducibility"]]^2
    seen <- observed_process(process, gauge)
    expect_close(seen$cv_x^2, 0.02^2 * (1 + error / sd[["part"]]^2), 1e-10)

    readings <- simulate_readings(process, gauge, 1, 4e4, seed = 1)
    units <- rowsum(readings[c("x", "y")], readings$sample) / m
    expect_close(
      c(sd(units$x) / 2, sd(units$y), cor(units$x, units$y)),
      unlist(seen[c("cv_x", "cv_y", "rho")]), 0.04
    )
  }
  # A fit takes the same error out again.
  fit <- plant_fit(100 * cbind(units, sample = 1:4e4), gauge = gauge)
  expect_close((200 * fit$cv_x)^2 + error, var(100 * units$x), 0.01)
  expect_close(observed_process(fit)$cv_x, sd(units$x) / mean(units$x), 1e-6)
})

test_that("references over a range give the slopes", {
  withr::local_seed(4)
  study <- data.frame(part = rep(1:30, each = 3))
  study$true_x <- 50 + 10 * study$part
  study$true_y <- runif(30, 60, 400)[study$part]
  study$x <- 4 + 1.05 * study$true_x + rnorm(90, 0, 0.5)
  study$y <- 1 + study$true_y + rnorm(90, 0, 0.5)
  gauge <- fit_gauge(study, x, y, part, true_x, true_y)
  line <- lm(x ~ true_x, aggregate(. ~ part, study, mean))
  slopes <- summary(gauge)$slopes
  expect_close(c(slopes$lower[1], slopes$upper[1]), confint(line)[2, ], 1e-10)
  expect_close(
    coef(gauge)[c("theta_x", "slope_x", "slope_y")],
    c(coef(line) / c(205, 1), 1), 1e-10
  )
  expect_true(draws(autoplot(gauge)))

  truth <- ratio_process(2, 0.02, 0.02, 0.5)
  data <- simulate_readings(truth, NULL, 5, 2000, seed = 1)
  data$x <- 4 + 105 * data$x + rnorm(1e4, 0, 0.5)
  data$y <- 1 + 100 * data$y + rnorm(1e4, 0, 0.5)
  fit <- plant_fit(data, gauge = gauge)
  expect_close(fit$ratio, 2, 0.002)
  expect_close(coef(fit), coef(truth), 0.03)
})

test_that("a study that cannot show the error is refused", {
  study <- data.frame(x = 1:12, y = 12:1, part = rep(1:3, 4))
  expect_refused(fit_gauge(study, x, y, part, operator = part), "told apart")
  expect_refused(fit_gauge(study, x, y, part, tolerance = 0), "tolerance")
  expect_refused(fit_gauge(study, x, y - 1, part), "zero in row 12")
})
