# Seconds from an interrupt until a long call gives control back.
source("tools/setup.R")
if (!"--installed" %in% commandArgs()) set_up(extra = c("callr", "future"))

long_calls <- alist(
  simulate = simulate(chart, 1e7),
  "simulate, two workers" = simulate(chart, 1e7),
  ratio_study = ratio_study(
    data.frame(n = 1:1e5), scheme_cusum(),
    cv_x = 0.1, cv_y = 0.1, tau = 1.01
  ),
  ratio_chart = ratio_chart(
    process,
    n = 5, shift = seq(0.99, 0.999, length.out = 1e4),
    scheme = scheme_synthetic(base = scheme_cusum()), state = "conditional"
  ),
  run_length = run_length(
    chart, seq(0.99, 1, length.out = 1e6),
    probs = 1:9 / 10
  ),
  qratio = qratio(ppoints(1e7), 1, 0.5, 0.5)
)

# Runs in a second process, and returns the time at which it was stopped.
run_until_stopped <- function(call, workers) {
  library(ratiochart)
  process <- ratio_process(0.95, 0.01, 0.01, 0.8)
  chart <- ratio_chart(process, n = 5, shift = 0.999)
  if (workers) future::plan(future::multisession, workers = 2)
  cat("started\n")
  tryCatch(
    {
      eval(call, list(process = process, chart = chart))
      NA
    },
    interrupt = function(condition) Sys.time()
  )
}

for (name in names(long_calls)) {
  session <- callr::r_bg(
    run_until_stopped,
    list(long_calls[[name]], grepl("workers", name)),
    stderr = NULL, cleanup_tree = TRUE
  )
  session$poll_io(60000)
  Sys.sleep(3)
  sent <- Sys.time()
  session$interrupt()
  session$wait()
  cat(
    sprintf(
      "%-24s %.3f\n", name, as.double(session$get_result()) - as.double(sent)
    )
  )
  session$kill_tree()
}
