# Each pattern captures a date's three parts, then whatever follows.
date_forms <- local({
  day <- "(\\d\\d?)(?:st|nd|rd|th|\\.)?"
  month <- "((?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)\\.?"
  year <- "(\\d{4}|\\d\\d)"
  forms <- c(
    ymd = "(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)",
    ymd = paste0("(\\d{4})[-/ ]", month, "[-/ ](\\d\\d?)"),
    dmy = paste0(day, "[-/ ]?", month, ",?[-/ ]?", year),
    mdy = paste0(month, "[-/ ]", day, ",?[-/ ]", year),
    dotted = "(\\d\\d?)\\. ?(\\d\\d?)\\. ?(\\d{4})",
    dotted = "(\\d\\d)\\.(\\d\\d)\\.(\\d\\d)",
    dashed = "(\\d\\d)-(\\d\\d)-(\\d\\d)",
    slashed = paste0("(\\d\\d?)[-/](\\d\\d?)[-/]", year)
  )
  weekday <- "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
  forms[] <- paste0("(?i)^", weekday, forms, "(?:(?:T|,? +)(\\d\\d?:.*))?$")
  forms
})

time_form <- paste0(
  "(?i)^(\\d\\d?):([0-5]\\d)(?::([0-5]\\d(?:[.,]\\d+)?))?\\h*([ap]m)?",
  " ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?$"
)

# The orders that each form may be in, unless `date_order` says.
form_orders <- list(
  ymd = "ymd", dmy = "dmy", mdy = "mdy", dotted = "dmy",
  dashed = c("dmy", "mdy", "ymd"), slashed = c("dmy", "mdy")
)

# The index of the first form that each text has, or NA.
date_form <- function(text) {
  form <- rep(NA_integer_, length(text))
  for (i in seq_along(date_forms)) {
    open <- which(is.na(form))
    form[open[grepl(date_forms[[i]], text[open], perl = TRUE)]] <- i
  }
  form
}

captures <- function(pattern, text, count) {
  parts <- lapply(seq_len(count), function(i) {
    sub(pattern, paste0("\\", i), text, perl = TRUE)
  })
  matrix(unlist(parts), ncol = count)
}

# Days since 1970 for three parts in this order, or NA.
days_in_order <- function(parts, order) {
  part <- function(letter) parts[, regexpr(letter, order, fixed = TRUE)]
  year <- part("y")
  year <- ifelse(
    nchar(year) == 2, paste0(ifelse(year < "69", 20, 19), year), year
  )
  month <- match(tolower(substr(part("m"), 1, 3)), tolower(month.abb))
  month <- ifelse(is.na(month), part("m"), month)
  text <- paste(year, month, part("d"))
  text[nchar(year) != 4 | nchar(part("d")) > 2] <- NA
  each_distinct(text, function(text) as.double(as.Date(text, "%Y %m %d")))
}

parse_days <- function(column, parts, at, form, date_order, call) {
  orders <- form_orders[[form]]
  if (!form %in% orders) orders <- date_order %||% orders
  days <- lapply(orders, days_in_order, parts = parts[at, , drop = FALSE])
  failures <- vapply(days, function(each) sum(is.na(each)), 0)
  days <- days[failures == min(failures)]
  cells <- function(bad) replace(logical(nrow(parts)), at[bad], TRUE)
  if (min(failures) > 0) {
    stop_at_cell(
      column, cells(is.na(days[[1]])), "is not a date like the others",
      "Correct it, or give `date_order`.", call
    )
  }
  if (length(unique(days)) > 1) {
    stop_at_cell(
      column, cells(Reduce(`|`, lapply(days, `!=`, days[[1]]))),
      "is ambiguous: the day and the month could be either way round",
      "Give `date_order = \"dmy\"`, `\"mdy\"` or `\"ymd\"`.", call
    )
  }
  days[[1]]
}

parse_dates <- function(column, options, call) {
  values <- column$values
  form <- date_form(values)
  if (anyNA(form)) {
    stop_at_cell(
      column, is.na(form), "is not a date", keep_text_fix(column), call
    )
  }
  parts <- matrix("", length(values), 4)
  for (i in unique(form)) {
    parts[form == i, ] <- captures(date_forms[[i]], values[form == i], 4)
  }
  days <- numeric(length(values))
  for (name in unique(names(date_forms)[form])) {
    at <- which(names(date_forms)[form] == name)
    days[at] <- parse_days(column, parts, at, name, options$date_order, call)
  }
  if (all(parts[, 4] == "")) {
    return(.Date(days[column$index]))
  }
  times <- parse_times(
    column, ifelse(parts[, 4] == "", "0:00", parts[, 4]), call
  )
  clock <- (86400 * days + times$seconds)[column$index]
  instant <- clock - times$offset[column$index]
  local <- which(is.na(instant) & !is.na(clock))
  instant[local] <- from_clock(clock[local], column, local, options$tz, call)
  .POSIXct(instant, options$tz)
}

# Seconds since midnight, and the stated offset from UTC or NA.
parse_times <- function(column, text, call) {
  valid <- grepl(time_form, text, perl = TRUE)
  parts <- captures(time_form, ifelse(valid, text, "99:00"), 5)
  number <- function(text) as.numeric(paste0("0", chartr(",", ".", text)))
  hour <- number(parts[, 1])
  unreadable <- hour > ifelse(parts[, 4] == "", 24, 12)
  if (any(unreadable)) {
    stop_at_cell(
      column, unreadable, "has a time that cannot be read",
      keep_text_fix(column), call
    )
  }
  half <- tolower(parts[, 4])
  hour <- ifelse(half == "", hour, hour %% 12 + 12 * (half == "pm"))
  zone <- gsub("\\D", "", parts[, 5])
  offset <- 3600 * number(substr(zone, 1, 2)) + 60 * number(substr(zone, 3, 4))
  offset <- ifelse(startsWith(parts[, 5], "-"), -offset, offset)
  list(
    seconds = 3600 * hour + 60 * number(parts[, 2]) + number(parts[, 3]),
    offset = ifelse(parts[, 5] == "", NA, offset)
  )
}

# Turns clock times, in file order, into instants. An hour that the clock shows
# twice is told apart by where the file steps back in time.
from_clock <- function(clock, column, cells, tz, call) {
  if (length(clock) == 0) {
    return(clock)
  }
  if (clock[length(clock)] < clock[1]) {
    return(rev(from_clock(rev(clock), column, rev(cells), tz, call)))
  }
  if (tz == "UTC") {
    warn_of_clock_change(clock, column$rows[cells])
    return(clock)
  }
  offset_at <- function(instant) {
    each_distinct(floor(instant), function(instant) {
      shown <- format(.POSIXct(instant, tz), "%Y-%m-%d %H:%M:%S")
      as.double(as.POSIXct(shown, "UTC")) - instant
    })
  }
  early <- clock - offset_at(clock - 86400)
  late <- clock - offset_at(clock + 86400)
  is_early <- abs(early + offset_at(early) - clock) < 1
  is_late <- abs(late + offset_at(late) - clock) < 1
  if (!all(is_early | is_late)) {
    stop_at_cell(
      column,
      seq_along(column$values) %in% column$index[cells[!is_early & !is_late]],
      sprintf("does not exist in %s, where the clocks went forward", tz),
      "Leave out `tz` to keep times as they are written.", call
    )
  }
  twice <- which(is_early & is_late & early != late)
  for (night in split(twice, round(clock[twice] / 86400))) {
    is_early[night] <- cumsum(c(0, diff(clock[night]) < 0)) == 0
    if (all(is_early[night])) {
      warn_that(
        sprintf(
          "The time in %s of the file occurred twice; the first is used.",
          named("row", column$rows[cells[night]])
        ),
        "If they are two samples, export the times with their offsets."
      )
    }
  }
  ifelse(is_early, early, late)
}

# Clocks go back by an hour, in the small hours of a Sunday.
warn_of_clock_change <- function(clock, rows) {
  back <- which(diff(clock) < 0 & diff(clock) >= -3600) + 1
  when <- as.POSIXlt(.POSIXct(clock[back], "UTC"))
  suspects <- back[when$wday == 0 & when$hour < 4 & when$mon %in% c(2:3, 9:10)]
  if (length(suspects) > 0 && length(suspects) == length(back)) {
    warn_that(
      sprintf(
        "The time steps back at %s of the file, as when daylight saving ends.",
        named("row", rows[suspects])
      ),
      "Give the plant's `tz`, or samples in that hour will be out of order."
    )
  }
}
