# Installs the package, designs the battery chart and runs it.
source("tools/setup.R")
set_up()
library(ratiochart)

process <- ratio_process(ratio = 0.95, cv_x = 0.01, cv_y = 0.01, rho = 0.8)
chart <- ratio_chart(process, ratio_gauge(eta_x = 0.28), n = 5, shift = 0.99)
print(chart)
result <- monitor(chart, battery, x = recyclable, y = total, sample = sample)
cat("\n")
print(summary(result))

dir.create("demo-output", showWarnings = FALSE)
ggplot2::ggsave(
  "demo-output/battery.png", autoplot(result),
  width = 8, height = 5, dpi = 110
)
cat("\nSaved demo-output/battery.png\n")
