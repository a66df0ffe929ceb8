// Polynomials on [-1, 1] as Chebyshev series.
#pragma once

#include "vector.h"

namespace ratiochart {

// cos(pi * i / spaces) for i from 0 to 2 * spaces - 1. The first spaces + 1 are
// the points to interpolate at.
const Vector& chebyshev_points(int spaces);

// Of the polynomial that has `values` at those points.
Vector chebyshev_terms(const Vector& values);

// By Clenshaw's recursion.
inline double chebyshev_sum(const Vector& terms, double x) {
  double sum = 0;
  double last = 0;
  for (std::size_t k = terms.size() - 1; k > 0; --k) {
    const double next = 2 * x * sum + (terms[k] - last);
    last = sum;
    sum = next;
  }
  return terms[0] + x * sum - last;
}

}  // namespace ratiochart
