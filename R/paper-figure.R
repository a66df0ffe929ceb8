#' @rdname paper_table
#' @export
paper_figure <- function(number, ...) {
  check_no_dots(...)
  number <- check_number(number, count_rule(9, "The paper has nine figures."))
  if (number == 9) {
    return(paper_example())
  }
  figure <- paper_sweeps[[ceiling(number / 2)]]
  rho <- if (number %% 2 == 1) -0.8 else -0.4
  cells <- do.call(expand.grid, c(
    figure$varied,
    list(
      side = c("lower", "upper"), n = c(1, 15), cv_x = c(0.01, 0.2),
      stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
    )
  ))
  cells[names(figure$fixed)] <- figure$fixed
  cells$cv_y <- cells$cv_x
  cells[c("rho", "rho1", "state")] <- list(rho, -0.8, "zero")
  cells$earl <- paper_earl(cells, paper_h(cells))

  along <- names(figure$varied)
  ggplot2::ggplot(cells, ggplot2::aes(.data[[along[1]]], .data$earl)) +
    sweep_lines(along[-1], figure$labels[2]) +
    ggplot2::facet_wrap(
      ggplot2::vars(.data$side, .data$cv_x, .data$n),
      nrow = 2, scales = "free_y", labeller = function(panel) {
        list(
          sprintf("%s chart\nCVs %s, n = %d", panel$side, panel$cv_x, panel$n)
        )
      }
    ) +
    ggplot2::scale_x_continuous(breaks = figure$breaks, labels = as.character) +
    ggplot2::labs(
      title = sprintf("Figure %d. EARL against %s", number, figure$title),
      subtitle = sprintf(
        "Zero state; correlation %s in control and -0.8 after the shift", rho
      ),
      x = figure$labels[1], y = "EARL (samples)",
      caption = "Each panel has its own scale. A kink marks a change of H."
    ) +
    chart_theme() +
    ggplot2::theme(strip.text = ggplot2::element_text(size = 9))
}

paper_sweeps <- list(
  list(
    title = "the precision errors",
    varied = list(eta_x = (0:10) / 10, eta_y = (0:10) / 10),
    fixed = list(theta_x = 0, theta_y = 0, rho_m = 0, m = 1),
    labels = c("Precision error of x (eta_x)", "Precision error of y (eta_y)"),
    breaks = c(0, 0.5, 1)
  ),
  list(
    title = "the accuracy errors",
    varied = list(theta_x = (0:5) / 100, theta_y = (0:5) / 100),
    fixed = list(eta_x = 0, eta_y = 0, rho_m = 0, m = 1),
    labels = c(
      "Accuracy error of x (theta_x)", "Accuracy error of y (theta_y)"
    ),
    breaks = c(0, 0.02, 0.04)
  ),
  list(
    title = "the correlation of the errors",
    varied = list(rho_m = (-10:10) / 10),
    fixed = list(
      eta_x = 0.28, eta_y = 0.28, theta_x = 0.05, theta_y = 0.05, m = 1
    ),
    labels = "Correlation of the measurement errors (rho_m)",
    breaks = c(-1, 0, 1)
  ),
  list(
    title = "the number of readings",
    varied = list(m = 1:10),
    fixed = list(
      eta_x = 0.28, eta_y = 0.28, theta_x = 0.05, theta_y = 0.05, rho_m = 0
    ),
    labels = "Readings of each unit (m)",
    breaks = c(1, 4, 7, 10)
  )
)

# One line, or one for each value of a second parameter.
sweep_lines <- function(second, label) {
  if (length(second) == 0) {
    return(list(
      ggplot2::geom_line(colour = inks[["blue"]]),
      ggplot2::geom_point(colour = inks[["blue"]], size = 1)
    ))
  }
  list(
    ggplot2::geom_line(
      ggplot2::aes(colour = .data[[second]], group = .data[[second]])
    ),
    ggplot2::scale_colour_viridis_c(
      label,
      end = 0.9, labels = as.character,
      guide = ggplot2::guide_colourbar(barwidth = 12, barheight = 0.6)
    )
  )
}

paper_example <- function() {
  chart <- ratio_chart(
    ratio_process(ratio = 0.95, cv_x = 0.01, cv_y = 0.01, rho = 0.8),
    ratio_gauge(eta_x = 0.28),
    n = 5, shift = 0.99
  )
  result <- monitor(chart, ratiochart::battery, "recyclable", "total", "sample")
  ggplot2::autoplot(result) +
    ggplot2::labs(title = "Figure 9. The battery example, on simulated data")
}
