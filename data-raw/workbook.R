# Writes the made-up workbook that the reader's tests open.
book <- openxlsx::createWorkbook()
put <- function(sheet, data, row, column = 1, ...) {
  openxlsx::writeData(book, sheet, data, startCol = column, startRow = row, ...)
}
table <- data.frame(
  day = as.Date("2026-03-04") + 0:2,
  taken = as.POSIXct("2026-03-04 06:30", "UTC") + 3600 * 0:2,
  lot = c("007", "008", "009"),
  x = c(1.234, 1 / 3, 1500),
  y = c(2.5, NA, 4)
)
filled <- c("weights", "typo", "stray")
for (sheet in c(filled, "empty")) openxlsx::addWorksheet(book, sheet)
for (sheet in filled) {
  put(sheet, "Line 1", 2)
  put(sheet, table, 4)
}
put("weights", "0,435", 6, 5)
put("stray", "0,435", 6, 5)
put("stray", "1,500", 7, 4)
put("typo", "2.5 kg", 6, 5)
openxlsx::saveWorkbook(book, "tests/testthat/fixtures/weights.xlsx", TRUE)
