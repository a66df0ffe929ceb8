# Shared by the vignettes.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.5, dpi = 80
)
options(knitr.kable.NA = "")

# Numbers for prose.
fixed <- function(x, decimals = 1) {
  formatC(
    round(x, decimals) + 0,
    format = "f", digits = decimals, big.mark = ","
  )
}
span <- function(x, decimals = 1) {
  paste(fixed(range(x), decimals), collapse = " to ")
}
percent <- function(x, decimals = 0) paste0(fixed(100 * x, decimals), "%")

show_table <- function(table, ...) {
  knitr::kable(table, row.names = FALSE, ...)
}

# One column of `value` for each level of `across`.
widen <- function(table, keys, across, value) {
  key <- do.call(paste, table[keys])
  wide <- table[!duplicated(key), keys, drop = FALSE]
  for (level in unique(as.character(table[[across]]))) {
    at <- table[[across]] == level
    wide[[level]] <- table[[value]][at][match(unique(key), key[at])]
  }
  wide
}
