// The joint chain of a lower and an upper reflected walk.
//
// If one side is always at its start when the other signals, the run length
// from levels (l, u) is distributed as from (l, 0) plus from (0, u) minus from
// (0, 0) (Lucas and Crosier 1982). The chain then needs only states with one
// side at its start, and the minus shows as a negative weight on state 0.
//
// Otherwise that sum leaves a small, smooth rest, which is zero on both axes.
// It is interpolated on a coarse grid of further states.
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "../numeric/chebyshev.h"
#include "pair.h"
#include "reflected_walk.h"

namespace ratiochart {
namespace {

using Levels = std::array<double, 2>;
using Column = Eigen::ArrayXd;

// Polynomials through Chebyshev points from 0 to 1.
class Lobatto {
 public:
  explicit Lobatto(int spaces) {
    const Vector& cosines = chebyshev_points(std::max(spaces, 1));
    for (int i = 0; i <= spaces; ++i) points_.push_back((1 - cosines[i]) / 2);
  }

  int spaces() const { return static_cast<int>(points_.size()) - 1; }
  double point(int i) const { return points_[i]; }

  // The share of each point, as a column, in the value at each x.
  Eigen::ArrayXXd shares_at(const Column& x) const {
    Eigen::ArrayXXd shares(x.size(), spaces() + 1);
    Column sum = Column::Zero(x.size());
    for (int i = 0; i <= spaces(); ++i) {
      const double weight = i == 0 || i == spaces() ? 0.5 : 1;
      shares.col(i) =
          (i % 2 == 0 ? weight : -weight) / (x - points_[i] + 1e-200);
      sum += shares.col(i);
    }
    sum = sum.inverse();
    shares.colwise() *= sum;
    return shares;
  }

 private:
  Vector points_;
};

// The states are: the start; the grid's points on the lower axis, on the upper
// axis, and off both; and the nodes of the lower and the upper walk.
class WalkPair final : public RestartingPair {
 public:
  WalkPair(Sides sides, const Setting& setting)
      : RestartingPair(std::move(sides)),
        spread_(setting.in_control.spread()),
        grids_{Lobatto(spaces_for(0, setting.fineness)),
               Lobatto(spaces_for(1, setting.fineness))} {}

  Chain chain_of(const Law& law, Moves moves) const override {
    return rows_of(law, moves, SIZE_MAX);
  }
  Chain first_row(const Law& law, Moves moves) const override {
    return rows_of(law, moves, 1);
  }

  Chain restarts(const Law& law, Side side, int rows) const override {
    const int other = 1 - index_of(side);
    Chain chain;
    for (const Levels& levels : all_states()) {
      Vector row(grids_[other].spaces() + 1);
      if (chain.size() < rows) weigh_restarts(levels, law, side, row);
      for (int i = 0; i <= grids_[other].spaces(); ++i)
        chain.add_move(axis_state(other, i), row[i]);
      chain.end_row(0);
    }
    return chain;
  }

  // Warning limits put a kink in the rest, which then converges slowly.
  double agreement() const override {
    if (is_additive()) return 1e-9;
    if (!walk(0).has_warning()) return 5e-5;
    return grid_states() > 200 ? 1e-3 : 2e-4;
  }

 private:
  Chain rows_of(const Law& law, Moves moves, std::size_t most) const {
    std::vector<Levels> states = all_states();
    std::vector<int> targets(states.size());
    std::iota(targets.begin(), targets.end(), 0);
    states.resize(std::min(most, states.size()));
    const int first_node = grid_states();
    const int lower_nodes = static_cast<int>(walk(0).places().size());
    Chain chain;
    if (moves != Moves::none)
      chain.reserve(states.size(), states.size() * targets.size());
    for (const Levels& levels : states) {
      if (walk(0).has_warning()) {
        const Interval calm = samples_within(levels, Moves::calm);
        chain.calm.push_back(
            chance_between(law.tails(calm.from), law.tails(calm.to)));
      }
      if (moves == Moves::none) {
        chain.end_row(0);
        continue;
      }
      const Interval within = samples_within(levels, moves);
      const Tails low = law.tails(within.from);
      const Tails high = law.tails(within.to);
      chain.target.insert(chain.target.end(), targets.begin(), targets.end());
      chain.weight.resize(chain.target.size());
      double* row = &chain.weight[chain.row_start.back()];
      row[0] =
          chance_between(low, high) -
          walk(0).weigh(levels[0], law, within, row + first_node) -
          walk(1).weigh(levels[1], law, within, row + first_node + lower_nodes);
      if (!is_additive()) add_rest(levels, law, within, row);
      chain.end_row(moves == Moves::all ? low.below + high.above : 0);
    }
    return chain;
  }

  const ReflectedWalk& walk(int k) const {
    return static_cast<const ReflectedWalk&>(side(k));
  }

  bool is_additive() const { return grids_[0].spaces() == 0; }

  // In units of the statistic.
  double reach(int k) const {
    return walk(k).barrier() / walk(k).recursion().gain;
  }

  // While both levels are above zero their sum falls. So it never passes the
  // farther limit, and after one more step it must be short of the nearer one.
  bool sides_are_alike() const {
    const Recursion& low = walk(0).recursion();
    const Recursion& high = walk(1).recursion();
    return std::max(low.keep, high.keep) * std::max(reach(0), reach(1)) -
               low.allowance - high.allowance <=
           std::min(reach(0), reach(1));
  }

  int spaces_for(int k, double fineness) const {
    // Whether a sample warns depends on both levels at once.
    if (sides_are_alike() && !walk(0).has_warning()) return 0;
    return static_cast<int>(
        std::ceil(fineness * (3 + 0.35 * reach(k) / spread_)));
  }

  int axis_state(int k, int i) const {
    return i == 0 || k == 0 ? i : grids_[0].spaces() + i;
  }
  int grid_state(int i, int j) const {
    if (i == 0 || j == 0) return axis_state(0, i) + axis_state(1, j);
    return grids_[0].spaces() + i * grids_[1].spaces() + j;
  }
  int grid_states() const {
    return (grids_[0].spaces() + 1) * (grids_[1].spaces() + 1);
  }

  std::vector<Levels> all_states() const {
    if (grid_states() > 1500) {
      throw Infeasible(
          "The pair's run length cannot be resolved to 0.1%.",
          "Use a larger `lambda` or `k`, or chart each side alone.");
    }
    const auto at = [&](double low, double high) {
      return Levels{low * walk(0).barrier(), high * walk(1).barrier()};
    };
    std::vector<Levels> states(grid_states());
    for (int i = 0; i <= grids_[0].spaces(); ++i) {
      for (int j = 0; j <= grids_[1].spaces(); ++j) {
        states[grid_state(i, j)] = at(grids_[0].point(i), grids_[1].point(j));
      }
    }
    for (const double place : walk(0).places()) states.push_back(at(place, 0));
    for (const double place : walk(1).places()) states.push_back(at(0, place));
    return states;
  }

  // The samples with which neither side signals, or warns.
  Interval samples_within(Levels levels, Moves moves) const {
    const double from = walk(0).sample_for(levels[0], walk(0).end_of(moves));
    const double to = walk(1).sample_for(levels[1], walk(1).end_of(moves));
    return {from, std::max(from, to)};
  }

  Eigen::ArrayXXd shares_after(int k, Levels levels, const Column& z) const {
    const double at_zero = walk(k).sample_for(levels[k], 0);
    const double span =
        walk(k).sample_for(levels[k], walk(k).barrier()) - at_zero;
    return grids_[k].shares_at(((z - at_zero) * (1 / span)).max(0).min(1));
  }

  // The nodes of a quadrature rule, and the chance that each stands for.
  struct Samples {
    Column z;
    Column chances;
  };
  Samples samples_in(const Law& law, Interval within) const {
    const double from = std::max(within.from, law.support().from);
    const double length = std::min(within.to, law.support().to) - from;
    if (!(length > 0)) return {};
    const int count = 4 + (grids_[0].spaces() + grids_[1].spaces()) / 2 +
                      static_cast<int>(2 * length / spread_);
    const QuadratureRule& rule = gauss_legendre(count);
    const Column z = from + length * Column::Map(rule.nodes.data(), count);
    Column chances = z;
    law.to_densities(chances.data(), count);
    chances *= length * Column::Map(rule.weights.data(), count);
    return {z, chances};
  }

  void weigh_restarts(Levels levels, const Law& law, Side side,
                      Vector& row) const {
    const int other = 1 - index_of(side);
    const Interval within = samples_within(levels, Moves::all);
    const double edge = side == Side::lower ? within.from : within.to;
    row[0] = outward(law.tails(edge), side).above;
    if (is_additive()) return;
    const double at_zero = walk(other).sample_for(levels[other], 0);
    const Samples samples =
        samples_in(law, side == Side::lower ? Interval{at_zero, edge}
                                            : Interval{edge, at_zero});
    const Eigen::ArrayXXd shares = shares_after(other, levels, samples.z);
    for (int i = 0; i < shares.cols(); ++i)
      row[i] += (samples.chances * shares.col(i)).sum();
    row[0] -= samples.chances.sum();
  }

  // For the samples that leave both levels above zero.
  void add_rest(Levels levels, const Law& law, Interval within,
                double* row) const {
    const Samples samples = samples_in(
        law, {std::max(within.from, walk(1).sample_for(levels[1], 0)),
              std::min(within.to, walk(0).sample_for(levels[0], 0))});
    if (samples.z.size() == 0) return;
    Eigen::ArrayXXd low = shares_after(0, levels, samples.z);
    Eigen::ArrayXXd high = shares_after(1, levels, samples.z);
    // The rest is the value, less that on each axis, plus that at the start.
    low.col(0) -= 1;
    high.col(0) -= 1;
    low.colwise() *= samples.chances;
    const Eigen::MatrixXd both = low.matrix().transpose() * high.matrix();
    for (int i = 0; i < both.rows(); ++i) {
      for (int j = 0; j < both.cols(); ++j) row[grid_state(i, j)] += both(i, j);
    }
  }

  double spread_;
  std::array<Lobatto, 2> grids_;
};

}  // namespace

std::unique_ptr<Scheme> walk_pair(const Family& family, const Setting& lower,
                                  const Setting& upper) {
  return std::make_unique<WalkPair>(build_sides(family, lower, upper), lower);
}

}  // namespace ratiochart
