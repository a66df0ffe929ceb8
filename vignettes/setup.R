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

# Factors on the ratio, as words for a table.
change <- function(tau) {
  size <- paste0(signif(100 * abs(tau - 1), 3), "%")
  ifelse(tau == 1, "None", paste(size, ifelse(tau < 1, "drop", "rise")))
}

# The columns that name a cell of the paper's tables.
cell_headings <- c("CV of x", "CV of y", "rho")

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

# Every chart's ARL at drops of `sizes` standard deviations: a row for each.
by_size <- function(sizes, scatter, ...) {
  arls <- do.call(rbind, lapply(sizes, function(size) {
    cbind(size, ratiochart::compare_charts(..., shift = 1 - size * scatter)[])
  }))
  widen(arls, "size", "scheme", "arl")
}

# How much longer each chart takes than the quickest in its row.
behind <- function(wide) as.matrix(wide[-1]) / apply(wide[-1], 1, min) - 1
good_for <- function(wide, scheme) wide$size[behind(wide)[, scheme] <= 0.05]
from_to <- function(sizes) paste(range(sizes), collapse = " to ")

show_sizes <- function(wide, caption) {
  cells <- matrix(fixed(as.matrix(wide[-1]), 2), nrow(wide))
  close <- behind(wide) <= 0.05
  cells[close] <- paste0("**", cells[close], "**")
  show_table(
    data.frame(as.character(wide$size), cells),
    col.names = c("Drop, in standard deviations", names(wide)[-1]),
    align = "r", caption = caption
  )
}
