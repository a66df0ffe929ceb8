# From the Okabe-Ito palette, which readers with colour blindness tell apart.
inks <- c(
  blue = "#0072B2", red = "#D55E00", green = "#009E73", orange = "#E69F00",
  purple = "#CC79A7", sky = "#56B4E9", black = "#000000", grey = "#777777"
)

chart_theme <- function() {
  ggplot2::theme_bw() +
    ggplot2::theme(
      legend.position = "bottom",
      panel.grid.minor = ggplot2::element_blank(),
      strip.background = ggplot2::element_blank(),
      strip.text = ggplot2::element_text(size = ggplot2::rel(1)),
      strip.placement = "outside",
      plot.title.position = "plot", plot.caption.position = "plot",
      plot.caption = ggplot2::element_text(hjust = 0)
    )
}

# ARL against tau. The curves, one for each value of the column `by`, differ in
# both colour and line type.
arl_curves <- function(rows, by, linewidth, labels = ggplot2::waiver()) {
  types <- c("solid", "42", "12", "4212", "82", "22", "6222", "1343")
  ggplot2::ggplot(rows, ggplot2::aes(
    .data$tau, .data$arl,
    colour = .data[[by]], linetype = .data[[by]]
  )) +
    ggplot2::geom_line(linewidth = linewidth) +
    ggplot2::scale_colour_manual(
      NULL,
      values = rep(unname(inks), 3), labels = labels
    ) +
    ggplot2::scale_linetype_manual(
      NULL,
      values = c(types, rev(types), types), labels = labels
    ) +
    ggplot2::scale_y_log10(labels = function(x) number_text(x)) +
    ggplot2::labs(x = factor_title("the ratio"), y = arl_title)
}

arl_title <- "Average samples until a signal (ARL)"

factor_title <- function(name) {
  sprintf("Factor on %s (0.99 is a drop of 1%%)", name)
}

cut_off_text <- function(horizon) {
  if (!is.null(horizon)) {
    sprintf(
      "The count is cut off at the run's end: no signal in %s counts as %s.",
      counted(horizon, "sample"), count_text(horizon + 1)
    )
  }
}

state_labels <- c(
  zero = "Zero state", cyclical = "Cyclical steady state",
  conditional = "Conditional steady state"
)

# When the change comes, in each state.
state_phrases <- c(
  zero = "From start-up", cyclical = "In mid-run, with restarts",
  conditional = "In mid-run, with no alarm yet"
)

state_titles <- rlang::set_names(
  sprintf("%s\n(%s)", state_phrases, tolower(state_labels)), state_labels
)

label_states <- function(state) {
  droplevels(factor(state, names(state_labels), state_labels))
}

# One layer's rows from every view, each under its panel's title.
panel_rows <- function(views, name, titles) {
  do.call(rbind, Map(function(view, title) {
    rows <- view[[name]]
    if (!is.null(rows)) data.frame(rows, panel = factor(title, titles))
  }, views, titles))
}

# The plot() method of every class that has an autoplot() method.
draw_plot <- function(x, ...) {
  plot <- ggplot2::autoplot(x, ...)
  print(plot)
  invisible(plot)
}
