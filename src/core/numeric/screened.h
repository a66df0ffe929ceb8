// A quantile of many costly values, from solving only those that lie near it.
#pragma once

#include <functional>
#include <vector>

#include "vector.h"

namespace ratiochart {

// Finds the value of one case. `guess` is a likely one, or unset.
using Solver = std::function<double(std::size_t index, double guess)>;

// A value for each case, which should be nearly a smooth function of its
// `features`. Those that could lie on either side of the `level` quantile are
// solved, and the rest are interpolated. Each round of solves checks the
// interpolation, so the worse it is, the more are solved. The cases must be in
// random order.
Vector screened_values(const std::vector<Vector>& features, const Solver& solve,
                       double level);

}  // namespace ratiochart
