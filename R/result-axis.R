# Numbers, dates and times are their own axis. Other labels are counted off.
sample_axis <- function(table, alone) {
  axis <- function(scale, position, ..., title = "Sample") {
    # The room on the right holds the labels of the lines.
    room <- ggplot2::expansion(mult = c(0.03, 0.23))
    list(scale = scale(expand = room, ...), position = position, title = title)
  }
  own <- function(part) part$sample
  counted_off <- function(part) cumsum(opens_sample(part))
  continuous <- ggplot2::scale_x_continuous
  in_full <- function(x) format(x, scientific = FALSE, trim = TRUE)
  labels <- table$sample
  if (is_time(labels)) {
    breaks <- pretty(range(labels), 4)
    inside <- breaks <= max(labels) & breaks >= min(labels)
    if (!any(inside)) inside <- breaks <= max(labels)
    axis(
      if (inherits(labels, "Date")) scale_x_date else scale_x_datetime, own,
      breaks = breaks[inside], labels = attr(breaks, "labels")[inside],
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
  } else if (is.numeric(labels)) {
    axis(continuous, own, breaks = whole_breaks(labels), labels = in_full)
  } else if (!alone) {
    longest <- max(
      tabulate(match(table$group, table$group)[opens_sample(table)])
    )
    axis(
      continuous, counted_off,
      breaks = whole_breaks(longest), title = "Sample number"
    )
  } else {
    labels <- labels[opens_sample(table)]
    breaks <- evenly(length(labels), 8)
    axis(
      continuous, counted_off,
      breaks = breaks, labels = shortened(label_text(labels[breaks])),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
  }
}

# Labels tend to differ at their ends, so the middle goes.
shortened <- function(text, most = 16) {
  size <- nchar(text)
  long <- size > most
  text[long] <- paste0(
    substr(text[long], 1, most %/% 2 - 3), "...",
    substring(text[long], size[long] - most %/% 2 + 1)
  )
  text
}

whole_breaks <- function(labels) {
  whole <- all(labels == round(labels))
  function(limits) {
    breaks <- pretty(limits, 6)
    breaks[breaks <= max(labels) & (!whole | breaks == round(breaks))]
  }
}
