#include "chebyshev.h"

#include <map>

#include "constants.h"

namespace ratiochart {

const Vector& chebyshev_points(int spaces) {
  static std::map<int, Vector> kept;
  Vector& points = kept[spaces];
  for (auto i = static_cast<int>(points.size()); i < 2 * spaces; ++i)
    points.push_back(std::cos(kPi * i / spaces));
  return points;
}

Vector chebyshev_terms(const Vector& values) {
  const int spaces = static_cast<int>(values.size()) - 1;
  const Vector& cosines = chebyshev_points(spaces);
  const auto weight = [&](int i) { return i == 0 || i == spaces ? 0.5 : 1; };
  Vector terms(values.size());
  for (int k = 0; k <= spaces; ++k) {
    double sum = 0;
    for (int i = 0, turn = 0; i <= spaces; ++i, turn += k) {
      if (turn >= 2 * spaces) turn -= 2 * spaces;
      sum += weight(i) * values[i] * cosines[turn];
    }
    terms[k] = sum * 2 * weight(k) / spaces;
  }
  return terms;
}

}  // namespace ratiochart
