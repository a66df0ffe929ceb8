# The report's sections on the process, the gauge and the chart itself. `suffix`
# names the chart's group, if each has its own.

report_capabilities <- function(result, groups, about, call) {
  if (!any_given(about$lower, about$upper)) {
    return(NULL)
  }
  named <- as_utf8(c(names(about$lower), names(about$upper)))
  is_shared <- is.null(result$table$group) ||
    (inherits(result$chart, "ratio_chart") && length(named) == 0)
  if (is_shared) {
    limits <- check_limits(unname(about$lower), unname(about$upper), call)
    chart <- named_for(first_chart(result), result)
    return(report_capability(capability_of(chart, limits, call), ""))
  }
  lapply(label_text(groups), function(group) {
    own <- function(limits) {
      at <- match(group, as_utf8(names(limits) %||% group))
      if (!is.na(at)) limits[[at]]
    }
    capability <- if (any_given(own(about$lower), own(about$upper))) {
      capability_of(
        named_for(chart_for(result, group), result),
        check_limits(own(about$lower), own(about$upper), call), call
      )
    }
    report_capability(capability, paste0(": ", group))
  })
}

report_capability <- function(capability, suffix) {
  heading <- paste0("Capability", suffix)
  if (is.null(capability)) {
    return(section(
      heading, paragraphs("No specification limits were given for this group.")
    ))
  }
  section(
    heading,
    paragraphs(c(capability$doubts, paste(
      "These figures are for the process in control, not for the monitored",
      "samples.", paste(capability_text(capability), collapse = " ")
    ))),
    html_table(capability_table(capability), capability_title(capability)),
    paragraphs(class = "note", indices_text(capability)),
    html_plot(
      autoplot(capability) + ggplot2::labs(title = NULL, subtitle = NULL),
      "The distribution of units, and the specification limits.", 230
    )
  )
}

report_gauge <- function(chart, suffix) {
  study <- chart$gauge$study %||% chart$fit$named_gauge$study
  section(
    paste0("The gauge", suffix),
    paragraphs(paste(
      c(gauge_cost_text(chart), study_verdict(study)), collapse = " "
    )),
    if (!is.null(study$variances)) {
      list(
        html_table(
          component_table(study, "ratio"),
          sub("Gauge fitted to", "Gauge study:", study_title(study))
        ),
        html_plot(
          autoplot.ratio_gauge_fit(new_object(list(study = study), NULL)) +
            ggplot2::labs(title = NULL, subtitle = NULL),
          "The gauge study.", 340
        )
      )
    }
  )
}

gauge_cost_text <- function(chart) {
  if (!has_error(chart$gauge)) {
    return(paste(
      "No gauge study was given.",
      if (is.null(chart$fit)) {
        "The limits assume that the readings have no error."
      } else {
        paste(
          "The limits still allow for the gauge's error, because the past",
          "readings include it."
        )
      }
    ))
  }
  if (is_several(chart$process)) {
    return("The limits allow for the gauge's error.")
  }
  laws <- unit_laws(chart, shaped_units(chart$fit)$ratio)
  sds <- vapply(laws, function(law) {
    ratios <- core_unit_curve(law, -1:1)$ratio
    (ratios[3] - ratios[1]) / ratios[2]
  }, 0)
  gauge <- chart$gauge
  response <- gauge$slope_x / (gauge$theta_x + gauge$slope_x)
  share <- sqrt(max(0, 1 - (response * sds[[2]] / sds[[1]])^2))
  sprintf(
    paste(
      "In production, the gauge's error is %s of the standard deviation of a",
      "unit's measured ratio. The limits allow for it."
    ),
    share_text(share)
  )
}

# The sentences about a chart that may name a function or an argument.
code_messages <- function(chart) {
  c(
    unlist(lapply(chart_parts(chart), rule_text)), guarantee_text(chart),
    chart$notes, if (!is.null(chart$fit)) check_advice(chart$fit)
  )
}

report_model <- function(chart, suffix) {
  fit <- chart$fit
  text <- c(
    if (is.null(fit)) {
      paste(
        "The process's figures were given, not fitted to past readings, so",
        "nothing was checked. The chart assumes normal readings and",
        "independent samples."
      )
    } else {
      c(
        paste0(
          fit_title(fit), ".",
          if (!any(fit$checks$failed)) " That history passed every check."
        ),
        plant_text(fit)
      )
    },
    paste(expectation_text(chart), collapse = " ")
  )
  section(
    paste0("The model", suffix),
    paragraphs(with_code(text, code_messages(chart)))
  )
}

report_appendix <- function(chart, suffix) {
  tables <- summary_tables(summary(chart))
  fit <- chart$fit
  coded <- function(text) with_code(text, code_messages(chart))
  list(
    section(
      paste0("Appendix: the design", suffix),
      paragraphs(coded(c(
        paste0(
          chart_title(chart), ". ", paste(action_text(chart), collapse = " ")
        ),
        chart$notes,
        paste(setdiff(model_text(chart), plant_text(fit)), collapse = " ")
      ))),
      unname(Map(html_table, tables, names(tables))),
      paragraphs(class = "note", paste(
        states_text(), "A CV is a standard deviation divided by its mean."
      ))
    ),
    if (!is.null(fit)) {
      section(
        paste0("Appendix: Phase I checks", suffix),
        paragraphs("Phase I is the history that the limits were fitted to."),
        htmltools::tags$ul(lapply(coded(check_text(fit)), htmltools::tags$li)),
        html_table(estimate_text(fit), fit_title(fit)),
        paragraphs(c(fit_gauge_text(fit), suspect_text(fit$suspects))),
        html_plot(autoplot(fit), "The Phase I checks.", 430)
      )
    }
  )
}
