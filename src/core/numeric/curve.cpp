#include "curve.h"

#include <algorithm>
#include <cmath>

#include "chebyshev.h"

namespace ratiochart {
namespace {

constexpr int kMostSpaces = 40;

// Empty if the last terms are not negligible even at the most points.
Vector converged_terms(const Function& function, double middle, double half,
                       double tolerance, int fewest) {
  Vector values;
  for (int spaces = fewest; spaces <= kMostSpaces; spaces *= 2) {
    const Vector& points = chebyshev_points(spaces);
    Vector finer;
    for (int i = 0; i <= spaces; ++i) {
      finer.push_back(i % 2 == 0 && !values.empty()
                          ? values[i / 2]
                          : function(middle + half * points[i]));
    }
    values = finer;
    Vector terms = chebyshev_terms(values);
    const auto is_small = [&](double term) {
      return std::abs(term) <= tolerance;
    };
    if (std::all_of(terms.end() - 3, terms.end(), is_small)) return terms;
  }
  return {};
}

}  // namespace

Function smooth_copy(const Function& function, Interval within,
                     double tolerance) {
  const double middle = (within.from + within.to) / 2;
  const double half = (within.to - within.from) / 2;
  const Vector terms = converged_terms(function, middle, half, tolerance,
                                       tolerance > 1e-3 ? 6 : 8);
  if (terms.empty()) return nullptr;
  return [=](double x) { return chebyshev_sum(terms, (x - middle) / half); };
}

Vector smooth_values(const Function& function, const Vector& points,
                     double tolerance) {
  Vector values = points;
  const double middle = (points.front() + points.back()) / 2;
  const double half = (points.back() - points.front()) / 2;
  if (points.size() <= kMostSpaces || !(middle < points.back())) {
    for (double& value : values) value = function(value);
    return values;
  }
  const Vector terms =
      converged_terms(function, middle, half, tolerance, kMostSpaces / 2);
  if (!terms.empty()) {
    for (double& value : values)
      value = chebyshev_sum(terms, (value - middle) / half);
    return values;
  }
  const auto split = std::upper_bound(points.begin(), points.end(), middle);
  values = smooth_values(function, {points.begin(), split}, tolerance);
  const Vector rest = smooth_values(function, {split, points.end()}, tolerance);
  values.insert(values.end(), rest.begin(), rest.end());
  return values;
}

}  // namespace ratiochart
