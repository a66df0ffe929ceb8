# The report's building blocks. Every piece of text goes in through htmltools,
# which escapes it.

paragraphs <- function(text, ...) lapply(unname(text), htmltools::tags$p, ...)

# Shows as code what stands between backticks, but only within `messages`: the
# package's own sentences, which quote no label or name. The rest of `text` may
# be the user's, whose backticks stay as they are.
with_code <- function(text, messages) {
  html <- htmltools::htmlEscape(text)
  for (plain in htmltools::htmlEscape(grep("`", messages, value = TRUE))) {
    marked <- gsub("`([^`]+)`", "<code>\\1</code>", plain)
    html <- gsub(plain, marked, html, fixed = TRUE)
  }
  lapply(html, htmltools::HTML)
}

section <- function(heading, ...) {
  htmltools::tags$section(htmltools::tags$h2(heading), ...)
}

definitions <- function(values, class) {
  tags <- htmltools::tags
  values <- values[lengths(values) > 0]
  tags$dl(class = class, unname(Map(function(name, value) {
    tags$div(tags$dt(as_utf8(name)), tags$dd(paste(value, collapse = " ")))
  }, names(values), values)))
}

# On a phone, each row of a wide table is a block of cells, which the style
# sheet labels with the headings. Those are never the user's text.
html_table <- function(table, caption = NULL, row_classes = NULL) {
  tags <- htmltools::tags
  is_wide <- ncol(table) > 4 || sum(vapply(table, function(column) {
    max(0, nchar(column), na.rm = TRUE)
  }, 0)) > 50
  labels <- sprintf("--c%d:'%s: ';", seq_along(table), names(table))
  tags$table(
    class = if (is_wide) "wide", class = if (ncol(table) > 4) "many",
    style = if (is_wide) paste(labels, collapse = ""),
    if (!is.null(caption)) tags$caption(caption),
    tags$thead(tags$tr(lapply(names(table), tags$th, scope = "col"))),
    tags$tbody(lapply(seq_len(nrow(table)), function(i) {
      tags$tr(class = row_classes[i], unname(lapply(table, function(column) {
        text <- if (!is.na(column[i])) column[i]
        tags$td(class = if (any(grepl("\\S{13}", text))) "long", text)
      })))
    }))
  )
}

# Sizes are in points. Without cairo, R writes no SVG.
plot_source <- function(plot, width, height) {
  image <- if (capabilities("cairo")) {
    htmltools::plotTag(
      print(plot), "", grDevices::svg, width, height, 1 / 72,
      mimeType = "image/svg+xml"
    )
  } else {
    htmltools::plotTag(
      print(plot), "",
      width = width, height = height, pixelratio = 4
    )
  }
  image$attribs$src
}

# A phone gets the `narrow` plot, whose text is not shrunk with it.
html_plot <- function(plot, alt, height, narrow = NULL) {
  tags <- htmltools::tags
  tags$picture(
    if (!is.null(narrow)) {
      tags$source(
        media = "screen and (max-width: 30rem)",
        srcset = plot_source(narrow, 360, 0.9 * height)
      )
    },
    tags$img(src = plot_source(plot, 620, height), alt = alt)
  )
}
