// A quantile of many costly values, from a rough value of each and a few
// solves.
#pragma once

#include <optional>

#include "screened.h"

namespace ratiochart {

// Values from a rough method, moved by their mean error in the few cases
// nearest to the quantile. Nothing, if those errors differ so much that the
// move is not far surer than the quantile of so many random cases is anyway.
std::optional<Vector> corrected_values(Vector rough, const Solver& solve,
                                       double level);

// Whether the cases just short of the quantile by their rough values all prove
// to be infinite.
bool is_infinite_quantile(const Vector& rough, const Solver& solve,
                          double level);

// For when corrected_values() fails. Cases are solved outwards from the rough
// quantile, until over half of those on each side have stayed on it in a row.
// The rest are taken to stay too, so the worse the rough order is, the more are
// solved.
Vector solved_outwards(Vector values, const Solver& solve, double level);

}  // namespace ratiochart
