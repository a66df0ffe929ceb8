# Builds the pkgdown site into the given folder, from the installed package and
# without the network.
folder <- commandArgs(trailingOnly = TRUE)[1]
# No such proxy exists, so any request fails.
Sys.setenv(http_proxy = "offline.invalid", https_proxy = "offline.invalid")
options(pkgdown.internet = FALSE)
pkgdown::build_site(
  override = list(destination = folder), install = FALSE, new_process = FALSE,
  preview = FALSE
)
