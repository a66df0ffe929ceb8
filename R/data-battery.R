#' Simulated weights from a battery-recycling plant
#'
#' Fifteen samples of five batches. **The data are simulated**, from the
#' parameters of the example in Tran, Nguyen and Tran (2026), which prints no
#' data: a mean batch of 100 kg, a ratio of 0.95, CVs of 1%, a correlation of
#' 0.8 and a gauge with eta 0.28. The ratio drops by 1% from sample 11.
#'
#' @format A data frame with 75 rows:
#' \describe{
#'   \item{`sample`}{Integer, 1 to 15.}
#'   \item{`unit`}{Integer: the batch within the sample, 1 to 5.}
#'   \item{`recyclable`}{Numeric: the weight of recyclable batteries, in kg.}
#'   \item{`total`}{Numeric: the weight of the batch, in kg.}
#' }
#' @source The seeded script `data-raw/battery.R` in the package's repository.
#' @inherit ratiochart-package references
#' @examples
#' head(battery)
"battery"
