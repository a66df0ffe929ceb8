#include "corrected.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace ratiochart {
namespace {

// With fewer, a poor rough order would pass by luck once in some hundred times.
constexpr std::size_t kSpare = 12;

// The cases on one side of the quantile by their rough values, nearest first.
struct Flank {
  std::vector<std::size_t> cases;
  double sign;             // of the way outwards
  std::size_t solved = 0;  // of the first cases
  double error = 0;        // of the rough values, as lately found
  double edge = 0;         // this side's value that is nearest to the quantile

  // It grows with the depth of the last case that belonged on the other side.
  std::size_t needed(const Vector& values) const {
    std::size_t depth = solved;
    while (depth > 0 && sign * values[cases[depth - 1]] >= sign * edge) --depth;
    return std::min(cases.size(), kSpare + 2 * depth);
  }

  double solve_next(Vector& values, const Solver& solve) {
    const std::size_t i = cases[solved++];
    const double rough = std::exchange(values[i], solve(i, values[i] + error));
    const double miss = values[i] - rough;
    if (std::isfinite(miss)) error += (miss - error) / (solved == 1 ? 1 : 3);
    return values[i];
  }
};

}  // namespace

std::optional<Vector> corrected_values(Vector rough, const Solver& solve,
                                       double level) {
  constexpr int kFewest = 8;
  constexpr int kMost = 16;
  const auto count = static_cast<int>(rough.size());
  const std::vector<std::size_t> order = order_of(rough);
  const auto at = [&](int offset) {
    return order[std::clamp(static_cast<int>(level * count) + offset, 0,
                            count - 1)];
  };
  const auto ranks =
      static_cast<int>(std::ceil(std::sqrt(count * level * (1 - level))));
  const double doubt = (rough[at(ranks)] - rough[at(-ranks)]) / 2;
  // No finite move would change the verdict.
  if (std::isinf(rough[at(kFewest / 2)])) return rough;
  Vector errors;
  double move = 0;
  for (int k = 1; k <= kMost && std::isfinite(move); ++k) {
    // Outwards from the quantile, on each side in turn.
    const std::size_t i = at(k % 2 == 0 ? k / 2 : -(k / 2));
    errors.push_back(solve(i, rough[i] + move) - rough[i]);
    move = mean_of(errors);
    if (k < kFewest) continue;
    const double scatter =
        (Eigen::VectorXd::Map(errors.data(), k).array() - move)
            .matrix()
            .norm() /
        std::sqrt(k - 1);
    // A rough method that overstates the values overstates their doubt too.
    const double middle = rough[at(0)];
    const double allowed = doubt / 2 * std::clamp(1 + move / middle, 0.25, 1.0);
    if (scatter > std::sqrt(kMost) * allowed) break;
    if (scatter <= std::sqrt(k) * allowed) {
      for (double& value : rough) value += move;
      return rough;
    }
  }
  return std::nullopt;
}

bool is_infinite_quantile(const Vector& rough, const Solver& solve,
                          double level) {
  const std::vector<std::size_t> order = order_of(rough);
  const auto rank =
      static_cast<std::size_t>(level * static_cast<double>(order.size() - 1));
  // Infinite rough values have no order.
  if (std::isinf(rough[order[rank]])) return false;
  for (std::size_t k = rank - std::min(rank, kSpare - 1); k <= rank; ++k) {
    if (std::isfinite(solve(order[k], rough[order[k]]))) return false;
  }
  return true;
}

Vector solved_outwards(Vector values, const Solver& solve, double level) {
  const std::vector<std::size_t> order = order_of(values);
  const auto split = order.begin() + 1 +
                     static_cast<std::ptrdiff_t>(
                         level * static_cast<double>(order.size() - 1));
  std::array<Flank, 2> flanks{
      {{{std::make_reverse_iterator(split), order.rend()}, -1},
       {{split, order.end()}, 1}}};
  auto& [below, above] = flanks;
  Vector found;
  for (bool more = true; more;) {
    more = false;
    for (Flank& flank : flanks) {
      if (flank.solved >= flank.needed(values)) continue;
      found.push_back(flank.solve_next(values, solve));
      more = true;
    }
    std::sort(found.begin(), found.end());
    below.edge = found[below.solved - 1];
    above.edge = found[std::min(below.solved, found.size() - 1)];
  }
  for (const Flank& flank : flanks) {
    for (std::size_t k = flank.solved; k < flank.cases.size(); ++k) {
      double& value = values[flank.cases[k]];
      value += flank.error;
      if (flank.sign * value < flank.sign * flank.edge) value = flank.edge;
    }
  }
  return values;
}

}  // namespace ratiochart
