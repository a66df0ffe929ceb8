# Builds `paper_printed` from the values in Tables 1 to 6 of Tran, Nguyen and
# Tran (2026), arXiv:2606.06149, licensed CC BY 4.0.
limits <- read.csv("data-raw/paper-limits.csv")
earls <- read.csv("data-raw/paper-earl.csv")
limits$rho1 <- limits$rho
limits$earl <- NA_real_
earls$limit <- NA_real_
earls$h <- NA_integer_

columns <- c(
  "table", "state", "cv_x", "cv_y", "rho", "rho1", "n", "side", "limit", "h",
  "earl"
)
paper_printed <- rbind(limits[columns], earls[columns])
save(
  paper_printed,
  file = "data/paper_printed.rda", compress = "xz", version = 3
)
