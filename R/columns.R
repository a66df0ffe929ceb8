# Turns what the user wrote for a column into an expression that stands alone,
# so that a saved result can evaluate it on later data. Names are matched to the
# data, and single values from the caller's environment are written in.
capture_column <- function(quosure, data, arg, call) {
  if (rlang::quo_is_missing(quosure)) {
    stop_missing(arg, "Name a column of `data`.", call)
  }
  written <- spelled_out(quosure, data)
  if (rlang::is_call(written, "list") && arg %in% c("x", "y")) {
    return(as.call(c(quote(list), lapply(as.list(written)[-1], function(part) {
      if (!rlang::is_quosure(part)) part <- rlang::quo_set_expr(quosure, part)
      capture_column(part, data, arg, call)
    }))))
  }
  expr <- resolve_names(
    own_columns(quosure, data), emptyenv(), names(data), arg, call
  )
  if (length(all.vars(expr)) > 0) {
    return(expr)
  }
  value <- evaluate_column(expr, data, rlang::quo_get_env(quosure), arg, call)
  if (!is.character(value) || length(value) == 0) {
    return(expr)
  }
  columns <- lapply(value, column_name, names(data), arg, call)
  if (length(columns) == 1) columns[[1]] else as.call(c(quote(cbind), columns))
}

# A variable that holds a list of column names stands for that list.
spelled_out <- function(quosure, data) {
  expr <- rlang::quo_get_expr(quosure)
  value <- if (is.name(expr) && !as.character(expr) %in% names(data)) {
    get0(as.character(expr), rlang::quo_get_env(quosure))
  }
  is_names <- rlang::is_bare_list(value) &&
    all(vapply(value, rlang::is_string, NA))
  if (is_names) as.call(c(quote(list), value)) else expr
}

indexes_data_frame <- function(expr, data, env) {
  rlang::is_call(expr, c("$", "[[", "[")) && is.name(expr[[2]]) &&
    !as.character(expr[[2]]) %in% c(".data", names(data)) &&
    is.data.frame(get0(as.character(expr[[2]]), env))
}

# `d$x` is the column `x`, if that is what it holds.
own_columns <- function(expr, data, env = emptyenv()) {
  if (rlang::is_quosure(expr)) {
    inner <- own_columns(
      rlang::quo_get_expr(expr), data, rlang::quo_get_env(expr)
    )
    return(rlang::quo_set_expr(expr, inner))
  }
  if (!is.call(expr)) {
    return(expr)
  }
  if (indexes_data_frame(expr, data, env)) {
    value <- tryCatch(eval(expr, env), error = function(error) NULL)
    same <- names(data)[vapply(data, identical, NA, value)]
    # Of equal columns, only the one that was named will still be right later.
    if (length(same) > 1) {
      same <- intersect(same, as.character(expr)[length(expr)])
    }
    return(if (length(same) == 1) as.name(column_symbol(same)) else expr)
  }
  if (rlang::is_call(expr, c("$", "function"))) {
    return(expr)
  }
  as.call(c(expr[[1]], lapply(as.list(expr)[-1], own_columns, data, env)))
}

column_name <- function(name, columns, arg, call) {
  as.name(column_symbol(find_column(name, columns, arg, call)))
}

resolve_names <- function(expr, env, columns, arg, call) {
  if (rlang::is_quosure(expr)) {
    env <- rlang::quo_get_env(expr)
    return(resolve_names(rlang::quo_get_expr(expr), env, columns, arg, call))
  }
  is_subset <- rlang::is_call(expr, c("$", "[["))
  if (is_subset && identical(expr[[2]], quote(.data))) {
    return(column_name(as.character(expr[[3]]), columns, arg, call))
  }
  if (rlang::is_call(expr) && !rlang::is_call(expr, c("$", "::", "function"))) {
    parts <- lapply(as.list(expr)[-1], resolve_names, env, columns, arg, call)
    return(as.call(c(expr[[1]], parts)))
  }
  if (is.name(expr) && nzchar(expr)) {
    return(resolve_symbol(as.character(expr), env, columns, arg, call))
  }
  expr
}

resolve_symbol <- function(name, env, columns, arg, call) {
  outside <- length(matching_columns(name, columns)) == 0
  value <- if (outside) get0(name, env)
  if (is.null(value) || is.function(value)) {
    column_name(name, columns, arg, call)
  } else if (is.atomic(value) && length(value) == 1) {
    value
  } else if (is.character(value) && all(value %in% columns)) {
    value
  } else {
    as.name(name)
  }
}

squish <- function(text) trimws(text, whitespace = "[\\h\\v]")

matching_columns <- function(name, columns) {
  name <- as_utf8(name)
  columns <- as_utf8(columns)
  # A symbol may have been made in a locale that lacks one of its letters.
  if (grepl("<U+", name, fixed = TRUE)) {
    columns <- iconv(columns, "UTF-8", "ASCII", "Unicode")
  }
  exact <- which(columns == name)
  if (length(exact) > 0) {
    return(exact)
  }
  which(tolower(squish(columns)) == tolower(squish(name)))
}

find_column <- function(name, columns, arg, call) {
  found <- matching_columns(name, columns)
  if (length(found) == 0) {
    stop_because(
      sprintf("The data have no column `%s`, which `%s` names.", name, arg),
      suggest(name, columns), call
    )
  }
  if (length(found) > 1) {
    stop_because(
      sprintf("`%s` matches %d columns of the data.", name, length(found)),
      "Rename those columns so that their names differ.", call
    )
  }
  columns[found]
}
