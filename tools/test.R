# Installs the package and runs its tests.
source("tools/setup.R")
# Only the vignettes need rmarkdown, which takes long to build.
set_up("Suggests", except = "rmarkdown")

run_tests()
