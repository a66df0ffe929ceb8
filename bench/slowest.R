# The slowest designs that a user can ask for at ordinary sizes, as multiples of
# one optimal EWMA design with spc. Run from the project's root, with the
# package installed. A design is given up after 30 seconds, and shows as Inf.
# Name some of the plants in designs.R as arguments to sweep only those.
library(ratiochart)
source("bench/designs.R")
options(width = 120, cli.progress_show_after = Inf)

asked <- commandArgs(trailingOnly = TRUE)
if (length(asked) > 0) fits <- fits[asked]

seconds <- function(code) system.time(code, gcFirst = FALSE)[["elapsed"]]

cases <- expand.grid(
  scheme = names(schemes), side = c("lower", "both"),
  state = c("zero", "cyclical", "conditional"), plant = names(fits),
  sampling = names(samplings), range = c(FALSE, TRUE),
  guarantee = c(FALSE, TRUE), stringsAsFactors = FALSE
)
time_case <- function(design, ...) {
  setTimeLimit(elapsed = 30)
  on.exit(setTimeLimit())
  tryCatch(
    seconds(design(...)),
    ratiochart_error = function(error) NA,
    error = function(error) Inf, interrupt = function(condition) Inf
  )
}
# A shared machine's speed drifts, so spc is timed after every design.
in_turn <- function(...) c(time_case(design_case, ...), seconds(spc_ewma()))
times <- do.call(rbind, .mapply(in_turn, cases, NULL))
unit <- mean(times[, 2])
cases$seconds <- times[, 1]
cases$times_spc <- round(cases$seconds / unit)
timed <- cases[!is.na(cases$seconds), ]
print(head(timed[order(-timed$seconds), ], 20), row.names = FALSE)

cat(sprintf(
  "\nspc took %.1f ms. %d designs were refused. The rest, in times spc's:\n",
  1000 * unit, nrow(cases) - nrow(timed)
))
print(t(vapply(split(timed$times_spc, timed$plant)[names(fits)], function(x) {
  c(designs = length(x), median = median(x), most = max(x), over = sum(x > 150))
}, numeric(4))))
