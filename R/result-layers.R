# Turns a result's table into the data of each layer of its plot.

point_kinds <- c("Conforming", "Nonconforming", "Signal")

# The data for each layer of one side of one group.
side_layers <- function(side, part, chart) {
  traits <- scheme_traits(chart$scheme)
  design <- chart$design[chart$design$side == side, ]
  flagged <- part$row[part$nonconforming]
  part <- take_rows(part, which(part$side == side))
  prefix <- if (!is.null(part$group)) paste0(label_text(part$group[1]), "\n")
  panel <- paste0(
    prefix, if (traits$from_zero && chart$side == "both") paste0(side, " "),
    statistic_name(chart)
  )
  part$kind <- factor(
    point_kinds[1 + part$nonconforming + part$signal], point_kinds
  )
  shown <- take_rows(part, thinned(part))
  trace <- data.frame(
    x = shown$x, y = shown$statistic, series = side, panel = panel
  )
  # Where both sides plot the same value, a flagged sample gets one mark.
  hidden <- is.null(
    traits$plots
  ) & !shown$nonconforming & shown$row %in% flagged
  dots <- which(
    !is.na(
      shown$statistic
    ) & !hidden & (shown$nonconforming | nrow(part) <= 400)
  )
  guides <- list(
    guide_line(part, part$limit, "Limit", panel, design$center),
    guide_line(
      part, if (traits$from_zero) 0 else design$center, "Centre", panel
    ),
    if (is.null(traits$plots) && !is.null(part$warning)) {
      guide_line(part, part$warning, "Warning", panel, design$center)
    }
  )
  layers <- list(
    trace = trace, panels = panel,
    points = data.frame(trace, kind = shown$kind)[dots, c(
      "x", "y", "panel", "kind"
    )]
  )
  if (!is.null(traits$crl_limit)) {
    h <- design[[traits$crl_limit]]
    crl_panel <- paste0(prefix, "CRL")
    layers$stems <- crl_stems(
      shown, max(chart$design[[traits$crl_limit]]), crl_panel
    )
    layers$points <- rbind(layers$points, layers$stems[names(layers$points)])
    layers$panels <- if (side == "lower" && chart$side == "both") {
      panel
    } else {
      c(
        panel, crl_panel
      )
    }
    guides$h <- guide_line(part, h, "h", crl_panel)
    distinct <- length(unique(chart$design[[traits$crl_limit]])) > 1
    guides$h$label$text <- paste0("h = ", h, if (distinct) paste0(", ", side))
    guides$h$label$floor <- 0
  }
  layers$lines <- do.call(rbind, lapply(guides, `[[`, "line"))
  layers$lines$series <- paste(layers$lines$role, side)
  layers$labels <- do.call(rbind, lapply(guides, `[[`, "label"))
  layers
}

# All rows of a short series; else each stretch's extremes, and every signal.
thinned <- function(part) {
  count <- nrow(part)
  if (count <= 2000) {
    return(seq_len(count))
  }
  stretch <- ceiling(seq_len(count) * 500 / count)
  ranked <- order(stretch, part$statistic, na.last = NA)
  ends <- !duplicated(stretch[ranked]) |
    !duplicated(stretch[ranked], fromLast = TRUE)
  sort(union(ranked[ends], which(part$signal)))
}

# A labelled horizontal line, stepped where its value changes.
guide_line <- function(part, values, role, panel, center = 0) {
  values <- rep_len(values, nrow(part))
  last <- length(values)
  changes <- which(values[-1] != values[-last])
  steps <- sort(unique(c(1, changes, changes + 1, last)))
  if (length(steps) > 4000) {
    steps <- steps[round(
      seq(1, length(steps), length.out = 4000)
    )]
  }
  x <- part$x[steps]
  # One sample gives a line no length of its own.
  if (last == 1) x <- x + c(-0.5, 0.5)
  list(
    line = data.frame(x = x, y = values[steps], role = role, panel = panel),
    label = data.frame(
      x = x[length(x)], y = values[last], floor = values[last], panel = panel,
      text = paste0(role, "\n", limit_text(values[last], center))
    )
  )
}

# A CRL far above h would flatten those near it, so the stems are cut off.
crl_stems <- function(part, h, panel) {
  at <- which(!is.na(part$crl))
  top <- 4 * ceiling((2 * h + 1) / 4)
  data.frame(
    x = part$x[at], y = pmin(part$crl[at], top), panel = rep(panel, length(at)),
    kind = part$kind[at], crl = part$crl[at]
  )
}
