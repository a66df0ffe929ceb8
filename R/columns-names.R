# What the user calls the readings, for titles and sentences.

# The names of `x` and `y`, from the expressions that gave them. NULL if they
# would not read well.
reading_names <- function(exprs) {
  exprs <- exprs[intersect(c("x", "y"), names(exprs))]
  names <- vapply(exprs, reading_name, "")
  if (length(names) > 0 && all(nzchar(names) & nchar(names) <= 40)) names
}

reading_name <- function(expr) {
  text <- if (is.name(expr)) {
    as.character(expr)
  } else if (rlang::is_call(expr, "cbind")) {
    # x1, x2 and x3 are readings of x.
    stems <- unique(sub("[ _.]*[0-9]+$", "", all.vars(expr)))
    if (length(stems) == 1) stems else ""
  } else if (is.call(expr)) {
    form <- if (rlang::is_call(expr, c("+", "-", "*", "/"))) "(%s)" else "%s"
    sprintf(form, gsub("`", "", deparse1(expr)))
  } else {
    ""
  }
  # See column_symbol().
  text <- as_utf8(text)
  codes <- gregexpr("<U\\+[0-9A-F]{4,8}>", text)
  regmatches(text, codes) <- lapply(regmatches(text, codes), function(code) {
    intToUtf8(strtoi(gsub("[<U+>]", "", code), 16L), multiple = TRUE)
  })
  text
}

# Such as "recyclable / total".
ratio_name <- function(names, otherwise = "the ratio") {
  if (is.null(names)) otherwise else paste(names, collapse = " / ")
}

chart_names <- function(chart) {
  if (!is_several(chart$process)) chart$names %||% chart$fit$names
}

# The name of `x` or of `y`.
variable_name <- function(names, variable) {
  if (variable %in% names(names)) names[[variable]] else variable
}
