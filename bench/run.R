# Times each job beside its peer, after checking that the two agree.
source("tools/setup.R")
if (!"--installed" %in% commandArgs()) {
  set_up(
    extra = c("data.table", "mvtnorm", "qcc", "spc")
  )
}
library(ratiochart)
source("bench/designs.R")
source("bench/jobs.R")

# A difftime would add tens of microseconds to each call.
seconds <- function() unclass(Sys.time())

# Seconds a call, over enough calls to last a fifth of a second.
time_calls <- function(job) {
  calls <- 0
  start <- seconds()
  repeat {
    job()
    calls <- calls + 1
    elapsed <- seconds() - start
    if (elapsed >= 0.2) {
      return(elapsed / calls)
    }
  }
}

# The two sides take turns, so that a busy spell slows both.
measure <- function(name, job) {
  stopifnot(job$agree(job$ours(), job$peer()))
  times <- replicate(job$rounds, {
    gc()
    c(time_calls(job$ours), time_calls(job$peer))
  })
  ratio <- median(times[2, ] / times[1, ])
  data.frame(
    job = name, ours_ms = signif(1000 * median(times[1, ]), 3),
    peer_ms = signif(1000 * median(times[2, ]), 3), ratio = signif(ratio, 3),
    target = signif(job$target, 2),
    verdict = c("MISSED", "met")[1 + (ratio >= job$target)]
  )
}

options(width = 120, scipen = 10)
results <- do.call(rbind, Map(measure, names(jobs), jobs))
print(results, row.names = FALSE, right = FALSE)
