// A smooth function at many points, from its values at a few.
#pragma once

#include "search.h"
#include "vector.h"

namespace ratiochart {

// The function's values at increasing points, each within about `tolerance`.
// Where a polynomial through Chebyshev points does not pass its check, the
// function is called at the points themselves.
Vector smooth_values(const Function& function, const Vector& points,
                     double tolerance);

// A polynomial through 7 to 33 of its values, or nothing if none is good to the
// tolerance.
Function smooth_copy(const Function& function, Interval within,
                     double tolerance);

}  // namespace ratiochart
