# Asks the same questions of the installed package and of another version, and
# lists the answers that differ. Give the library that holds the other version.
# Both see the same saved charts, which the other version designs.
other <- normalizePath(commandArgs(trailingOnly = TRUE)[1], mustWork = TRUE)

design_charts <- function() {
  library(ratiochart)
  bench <- new.env()
  source("bench/designs.R", local = bench)
  cases <- expand.grid(
    scheme = names(bench$schemes), side = c("lower", "both"),
    plant = c("normal", "root", "ar2"), sampling = names(bench$samplings),
    range = FALSE, guarantee = FALSE, stringsAsFactors = FALSE
  )
  cases$state <- rep_len(c("zero", "cyclical", "conditional"), nrow(cases))
  is_slow <- cases$plant == "ar2" & cases$side == "both" &
    grepl("EWMA|CUSUM", cases$scheme)
  cases <- cases[!is_slow, ]
  charts <- suppressWarnings(.mapply(bench$design_case, cases, NULL))
  setNames(charts, do.call(paste, cases[1:4]))
}

answer <- function(charts) {
  library(ratiochart)
  unlist(lapply(charts, function(chart) {
    drop <- 1 - chart$shift$tau
    tau <- c(1, 1 - drop)
    range <- ratio_shift(range = 1 - c(2, 1) * drop)
    questions <- alist(
      arl = arl(chart, tau), cyclical = arl(chart, tau, "cyclical"),
      ats = ats(chart, tau), earl = earl(chart, range),
      since = ats(chart, tau, "conditional", from = "shift"),
      since_range = ats(chart, range, "cyclical", from = "shift"),
      horizon = arl(chart, tau, horizon = 20),
      drift = arl(chart, ratio_shift(drift = -drop / 5)),
      cdf = run_length_cdf(chart, c(3, 30), tau),
      sdrl = run_length(chart, tau)$sdrl, summary = summary(chart, tau)[2:5]
    )
    lapply(questions, function(question) {
      tryCatch(eval(question), ratiochart_error = function(error) NA)
    })
  }))
}

with_other <- function(...) callr::r(..., libpath = c(other, .libPaths()))
charts <- with_other(design_charts)
before <- with_other(answer, list(charts))
now <- callr::r(answer, list(charts))
keys <- union(names(before), names(now))
found <- data.frame(before = before[keys], now = now[keys], row.names = keys)
agrees <- abs(found$now - found$before) <= 1e-3 * abs(found$before) |
  found$now == found$before | (is.na(found$now) & is.na(found$before))
differs <- !agrees %in% TRUE
if (any(differs)) print(found[differs, ])
cat(sum(differs), "of", length(keys), "answers differ by more than 0.1%.\n")
