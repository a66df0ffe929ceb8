// A law that is costly to evaluate, read from checked tables.
#pragma once

#include <memory>

#include "law.h"

namespace ratiochart {

// The same law to about 11 digits, or 5 if it `is_rough`. It must have no edges
// to its support, and no `course` yet.
std::unique_ptr<Law> tabulated(std::unique_ptr<Law> law, bool is_rough = false);

}  // namespace ratiochart
