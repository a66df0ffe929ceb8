#' @rdname fit_process_methods
#' @export
autoplot.ratio_process_fit <- function(object, ...) {
  check_no_dots(...)
  check_format(object)
  views <- check_views(object)
  checks <- object$checks[object$checks$check %in% names(views), ]
  views <- views[checks$check]
  titles <- sprintf(
    "%s: %s\n%s", names(views),
    ifelse(checks$failed, "WARNING", "passed"),
    vapply(views, `[[`, "", "axes")
  )
  layer <- function(name) panel_rows(views, name, titles)
  points <- layer("points")
  points$kind <- factor(points$kind, c("Used", "Flagged", "Excluded"))
  marked <- points[points$kind != "Used", ]
  points <- thinned_points(points[points$kind == "Used", ])
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_abline(
      ggplot2::aes(intercept = .data$intercept, slope = .data$slope),
      layer("lines"),
      colour = inks[["grey"]], linetype = "42"
    ) +
    ggplot2::geom_blank(data = layer("reach")) +
    ggplot2::geom_point(
      size = 1.2,
      alpha = if (nrow(points) > 2000) 0.3 else 1
    ) +
    list(if (!is.null(views$Stability)) {
      ggplot2::geom_line(data = layer("path"), colour = inks[["blue"]])
    }) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$kind, colour = .data$kind), marked,
      size = 2.6
    ) +
    list(if (nrow(marked) > 0) {
      list(
        ggplot2::scale_shape_manual(
          NULL,
          values = c(Flagged = 17, Excluded = 4)
        ),
        ggplot2::scale_colour_manual(
          NULL,
          values = c(Flagged = inks[["red"]], Excluded = inks[["blue"]])
        )
      )
    }) +
    ggplot2::facet_wrap("panel", ncol = 2, scales = "free") +
    ggplot2::labs(
      title = fit_title(object), x = NULL, y = NULL,
      caption = "Score: a sample's distance from the fit, in standard errors."
    ) +
    chart_theme() +
    ggplot2::theme(strip.text = ggplot2::element_text(size = 9, hjust = 0))
}

#' @rdname fit_process_methods
#' @export
plot.ratio_process_fit <- function(x, ...) draw_plot(x, ...)

# For each check: its points, its reference lines, and a reach that its axes
# span.
check_views <- function(fit) {
  view <- function(axes, x, y, intercept = 0, slope = 0, kind = "Used") {
    list(
      axes = axes,
      points = data.frame(x = x, y = y, kind = kind)[!is.na(y), ],
      lines = data.frame(intercept = intercept, slope = slope),
      reach = data.frame(x = x[1], y = intercept)
    )
  }
  against_normal <- function(axes, values) {
    view(axes, stats::qnorm(stats::ppoints(values)), sort(values), slope = 1)
  }
  samples <- fit$samples
  score <- checked_scores(fit)
  kind <- sample_kinds(samples)
  number <- seq_len(nrow(samples))
  views <- list(
    "Samples in control" = view(
      "Score by sample number", number, samples$score,
      intercept = c(-1, 1) * flag_bound(length(score), fit),
      kind = kind
    ),
    "Autocorrelation" = view(
      "Score against the one before", score[-length(score)], score[-1]
    ),
    "Normality" = against_normal(
      paste(fit$normality$of, "against normal quantiles"),
      fit$normality$residuals
    ),
    "Variation between samples" = against_normal(
      "Scores against normal quantiles", score
    )
  )
  history <- fit[["history"]]
  if (is.null(history)) {
    return(views)
  }
  views$Stability <- view(
    paste(ratio_name(fit$names, "Ratio"), "by sample, with its level"),
    number, samples$ratio,
    intercept = mean(history$level, na.rm = TRUE), kind = kind
  )
  views$Stability$path <- stats::na.omit(
    data.frame(x = number, y = history$level)
  )
  checked <- !is.na(history$score)
  views$`Unit size` <- view(
    paste("Score against the mean of", variable_name(fit$names, "y")),
    history$size[checked], score
  )
  views
}

# One point for each small cell of a panel looks the same, and keeps a report of
# a long history small.
thinned_points <- function(points) {
  if (nrow(points) <= 3000) {
    return(points)
  }
  cell <- function(values) {
    stats::ave(values, points$panel, FUN = function(each) {
      round(50 * (each - min(each)) / max(diff(range(each)), 1e-300))
    })
  }
  key <- (as.integer(points$panel) * 51 + cell(points$x)) * 51 + cell(points$y)
  points[!duplicated(key), ]
}

sample_kinds <- function(samples) {
  c("Used", "Flagged", "Excluded")[1 + samples$flagged + 2 * samples$excluded]
}
