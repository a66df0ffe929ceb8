# The slowest designs that a user can ask for at ordinary sizes, as multiples of
# one optimal EWMA design with spc. Run from the project's root, with the
# package installed. A design is given up after 30 seconds, and shows as Inf.
# Name some of the plants in designs.R as arguments to sweep only those.
# With --short, it draws 600 designs with a guarantee, each on a new history of
# 25, 50 or 100 samples.
library(ratiochart)
source("bench/designs.R")
options(width = 120, cli.progress_show_after = Inf)

is_short <- "--short" %in% commandArgs()
asked <- setdiff(commandArgs(trailingOnly = TRUE), "--short")
if (length(asked) > 0) fits <- fits[asked]

seconds <- function(code) system.time(code, gcFirst = FALSE)[["elapsed"]]

cases <- expand.grid(
  scheme = names(schemes), side = c("lower", "both"),
  state = c("zero", "cyclical", "conditional"), plant = names(fits),
  sampling = names(samplings), range = c(FALSE, TRUE),
  guarantee = c(FALSE, TRUE), stringsAsFactors = FALSE
)
designs <- cases
cases$group <- factor(cases$plant, names(fits))
if (is_short) {
  set.seed(1)
  designs <- designs[sample(which(designs$guarantee), 600, replace = TRUE), ]
  cases <- cbind(designs, group = rep(c(25, 50, 100), 200))
  designs$fit <- Map(function(plant, samples) {
    suppressWarnings(plant_fit(plants[[plant]](samples)))
  }, designs$plant, cases$group)
}

time_case <- function(design, ...) {
  setTimeLimit(elapsed = 30)
  on.exit(setTimeLimit())
  refused <- FALSE
  taken <- seconds(finished <- tryCatch(
    is.list(suppressWarnings(design(...))),
    ratiochart_error = function(error) refused <<- TRUE,
    error = function(error) FALSE, interrupt = function(condition) FALSE
  ))
  c(if (finished) taken else Inf, refused)
}
# A shared machine's speed drifts, so spc is timed after every design.
in_turn <- function(...) c(time_case(design_case, ...), seconds(spc_ewma()))
times <- do.call(rbind, .mapply(in_turn, designs, NULL))
unit <- mean(times[, 3])
cases$refused <- times[, 2] == 1
cases$seconds <- times[, 1]
cases$times_spc <- round(cases$seconds / unit)

# The slowest of so many single timings are partly noise, so they are repeated.
slowest <- head(order(-cases$seconds), 10)
again <- replicate(5, vapply(slowest, function(i) {
  taken <- .mapply(time_case, designs[i, ], list(design = design_case))[[1]][1]
  taken / (seconds(for (round in 1:20) spc_ewma()) / 20)
}, 0))
print(
  cbind(cases[slowest, ], median_of_5 = round(apply(again, 1, median))),
  row.names = FALSE
)

cat(sprintf("\nspc took %.1f ms. In times that:\n", 1000 * unit))
print(t(vapply(split(cases, cases$group), function(group) {
  x <- group$times_spc
  c(
    designs = length(x), refused = sum(group$refused), median = median(x),
    most = max(x), over = sum(x > 150)
  )
}, numeric(5))))
