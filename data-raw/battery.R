# Simulates `battery` from the parameters of the paper's example.
library(ratiochart)

readings <- simulate_readings(
  ratio_process(ratio = 0.95, cv_x = 0.01, cv_y = 0.01, rho = 0.8),
  ratio_gauge(eta_x = 0.28),
  n = 5, samples = 15, shift = 0.99, change_point = 11, seed = 2026
)
battery <- data.frame(
  sample = readings$sample,
  unit = readings$unit,
  recyclable = round(100 * readings$x, 2),
  total = round(100 * readings$y, 2)
)
save(battery, file = "data/battery.rda", compress = "xz", version = 3)
