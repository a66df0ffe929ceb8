// The joint chain of a lower and an upper reflected walk.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "pair.h"
#include "pair_grid.h"

namespace ratiochart {
namespace {

using Settings = std::array<Setting, 2>;

// Up to the limits, or to the warning limits.
PairGrid grid_of(const Family& family, const Settings& settings, Moves moves) {
  const double fineness = settings[0].fineness;
  // Warning limits call for a grid, which grows as the square of the fineness.
  // So the nodes can do so too at little cost, and narrow laws need them to.
  const bool has_grid = !std::isnan(settings[0].design.warning);
  const double of_nodes = fineness * (has_grid ? std::max(1.0, fineness) : 1);
  const auto walk = [&](const Setting& setting) {
    SideDesign design = setting.design;
    if (moves == Moves::calm) design.limit = design.warning;
    return dynamic_cast<const ReflectedWalk&>(
        *family.build({design, setting.in_control, of_nodes}));
  };
  return {{walk(settings[0]), walk(settings[1])},
          settings[0].in_control.spread(),
          fineness};
}

// If the run length jumps at the warning limits, calm samples lead to states of
// their own, which follow the others and span only the levels that are calm.
class WalkPair final : public RestartingPair {
 public:
  WalkPair(const Family& family, const Settings& settings)
      : RestartingPair(build_sides(family, settings[0], settings[1])),
        grid_(grid_of(family, settings, Moves::all)),
        jumps_(settings[0].jumps_at_warning) {
    if (jumps_ && warns_above_zero(0) && warns_above_zero(1))
      calm_grid_.emplace(grid_of(family, settings, Moves::calm));
  }

  Chain chain_of(const Law& law, Moves moves) const override {
    return rows_of(law, moves, Rows::all);
  }

  Chain rows_of(const Law& law, Moves moves, Rows rows) const override {
    const std::vector<Levels> states = all_states();
    const std::size_t first_calm = grid_.states().size();
    Chain chain;
    if (jumps_) chain.arrivals = arrivals(first_calm, states.size());
    if (moves != Moves::none && rows != Rows::first)
      chain.reserve(states.size(), states.size() * states.size());
    Vector calm_row(first_calm);
    for (const Levels& levels : states) {
      const Interval calm = grid_.samples_within(levels, Moves::calm);
      if (grid_.walk(0).has_warning() && !jumps_)
        chain.calm.push_back(
            chance_between(law.tails(calm.from), law.tails(calm.to)));
      if (moves == Moves::none || !is_among(rows, chain, chain.size())) {
        chain.end_row(0);
        continue;
      }
      const Interval within = grid_.samples_within(levels, moves);
      double* row = chain.add_full_row(states.size());
      grid_.weigh(levels, law, within, row);
      if (calm_grid_ && calm.to > calm.from) {
        grid_.weigh(levels, law, calm, calm_row.data());
        for (std::size_t to = 0; to < first_calm; ++to) row[to] -= calm_row[to];
        calm_grid_->weigh(levels, law, calm, row + first_calm);
      }
      chain.end_row(moves == Moves::all ? law.tails(within.from).below +
                                              law.tails(within.to).above
                                        : 0);
    }
    return chain;
  }

  Chain restarts(const Law& law, Side side,
                 const std::function<bool(int)>& wanted) const override {
    const std::vector<int> targets = grid_.axis(1 - index_of(side));
    Chain chain;
    for (const Levels& levels : all_states()) {
      const Vector row = wanted(chain.size())
                             ? grid_.restarts(levels, law, side)
                             : Vector(targets.size());
      for (std::size_t i = 0; i < row.size(); ++i)
        chain.add_move(targets[i], row[i]);
      chain.end_row(0);
    }
    return chain;
  }

  // Warning limits put a kink in the rest, which then converges slowly.
  double agreement() const override {
    if (grid_.is_additive()) return 1e-9;
    if (!grid_.walk(0).has_warning()) return 5e-5;
    return grid_.grid_states() > 200 ? 1e-3 : 2e-4;
  }

 private:
  bool warns_above_zero(int side) const {
    return grid_.walk(side).end_of(Moves::calm) > 0;
  }

  std::vector<Levels> all_states() const {
    std::vector<Levels> states = grid_.states();
    if (!calm_grid_) return states;
    for (const Levels& levels : calm_grid_->states()) states.push_back(levels);
    return states;
  }

  std::vector<Chain::Arrival> arrivals(std::size_t first_calm,
                                       std::size_t states) const {
    if (warns_above_zero(0) != warns_above_zero(1)) return {};
    std::vector<Chain::Arrival> all(first_calm, {false, true});
    all.resize(states, {true, false});
    all[0].calm = !calm_grid_;
    return all;
  }

  PairGrid grid_;
  bool jumps_;
  std::optional<PairGrid> calm_grid_;
};

}  // namespace

std::unique_ptr<Scheme> walk_pair(const Family& family, const Setting& lower,
                                  const Setting& upper) {
  return std::make_unique<WalkPair>(family, Settings{lower, upper});
}

}  // namespace ratiochart
