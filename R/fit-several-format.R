# How a fit of several ratios is shown.

# One of its ratios, as far as confint() and the tables need it.
one_of <- function(fit, k) {
  own <- lapply(fit[process_parameters], function(values) unname(values[k]))
  if (own$cv_y <= 1e-15) own$cv_y <- 0
  new_object(
    c(own, list(observed = own), fit[c("df", "units")]),
    c("ratio_process_fit", "ratio_process")
  )
}

# Joins each ratio's table, under its name.
for_each_ratio <- function(fit, table_of, column = "name") {
  new_table(stack_columns(lapply(seq_along(fit$ratio), function(k) {
    table <- table_of(one_of(fit, k))
    name <- list(rep(names(fit$ratio)[k], nrow(table)))
    c(rlang::set_names(name, column), table)
  })))
}

#' @export
confint.ratio_several_fit <- function(object, parm, level = 0.95, ...) {
  check_no_dots(...)
  check_format(object)
  if (missing(parm)) parm <- process_parameters
  do.call(rbind, lapply(seq_along(object$ratio), function(k) {
    intervals <- confint(one_of(object, k), parm, level)
    rownames(intervals) <- paste0(
      names(object$ratio)[k], ": ", rownames(intervals)
    )
    intervals
  }))
}

normal_text <- function(fit) {
  model <- if (is_several(fit)) fit$model
  c(
    if ("between" %in% model) {
      sprintf(
        "The variation is that of the means of whole samples of %s.",
        counted(fit$n, "unit")
      )
    } else {
      "Units are independent and jointly normal."
    },
    if ("size" %in% model) "Noise is in proportion to each denominator."
  )
}

#' @export
autoplot.ratio_several_fit <- function(object, ...) {
  check_no_dots(...)
  check_format(object)
  samples <- object$samples
  scores <- object$scores
  together <- "All ratios together: T-squared"
  panels <- c(together, paste0(names(object$ratio), ": score"))
  number <- c(seq_len(nrow(samples)), match(scores$sample, samples$sample))
  points <- data.frame(
    x = number, y = c(samples$t_squared, scores$score),
    panel = factor(
      c(rep(together, nrow(samples)), paste0(scores$name, ": score")), panels
    ),
    kind = sample_kinds(samples)[number]
  )
  points <- points[!is.na(points$y), ]
  is_used <- points$kind == "Used"
  points <- rbind(thinned_points(points[is_used, ]), points[!is_used, ])
  guides <- data.frame(
    y = c(joint_bound(object, fitted_samples(object)), 0 * object$ratio),
    panel = factor(panels, panels)
  )
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$y), guides,
      colour = inks[["grey"]], linetype = "42"
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$kind, colour = .data$kind)) +
    ggplot2::scale_shape_manual(
      NULL,
      values = c(Used = 16, Flagged = 17, Excluded = 4)
    ) +
    ggplot2::scale_colour_manual(NULL, values = c(
      Used = inks[["black"]], Flagged = inks[["red"]], Excluded = inks[["blue"]]
    )) +
    ggplot2::facet_wrap(
      "panel",
      ncol = ceiling(length(panels) / 5), scales = "free_y"
    ) +
    ggplot2::labs(
      title = fit_title(object), x = "Sample number", y = NULL,
      caption = "Score: a sample's distance from the fit, in standard errors."
    ) +
    chart_theme()
}
