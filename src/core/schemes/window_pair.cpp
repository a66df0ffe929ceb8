// A pair of Synthetic charts whose bases accumulate.
#include <utility>

#include "pair.h"

namespace ratiochart {
namespace {

class WindowPair final : public Pair {
 public:
  WindowPair(Sides sides, std::unique_ptr<Scheme> bases,
             std::array<int, 2> windows)
      : Pair(std::move(sides)), bases_(std::move(bases)), h_(windows) {}

  Chain chain_of(const Law& law, Moves moves) const override {
    return with_copies(bases_->chain_of(law, moves), law, moves);
  }
  Chain first_row(const Law& law, Moves moves) const override {
    return with_copies(bases_->first_row(law, moves), law, moves);
  }

  double agreement() const override { return bases_->agreement(); }

 private:
  // The bases' states follow copies of those in which each side restarts.
  Chain with_copies(const Chain& base, const Law& law, Moves moves) const {
    const auto& bases = dynamic_cast<const RestartingPair&>(*bases_);
    const int rows = moves == Moves::all ? base.size() : 0;
    const std::array<Chain, 2> restarts{bases.restarts(law, Side::lower, rows),
                                        bases.restarts(law, Side::upper, rows)};
    Chain chain;
    chain.windows = h_;
    std::vector<int> states;
    for (int side = 0; side < 2; ++side) {
      restarts[side].for_moves(0, [&](int to, double /*chance*/) {
        states.push_back(to);
        chain.opens.push_back(side);
      });
    }
    const int copies = static_cast<int>(states.size());
    chain.is_wide = copies > 2;
    for (int state = 0; state < base.size(); ++state) states.push_back(state);
    chain.opens.resize(states.size(), Chain::kOpensNone);
    chain.arrivals.assign(copies, kNonconforming);
    chain.arrivals.resize(states.size());
    chain.reserve(states.size(), states.size() * states.size());
    for (const int state : states) {
      if (state >= base.size()) break;
      int copy = 0;
      for (const Chain& each : restarts) {
        each.for_moves(state, [&](int /*to*/, double chance) {
          chain.add_move(copy++, chance);
        });
      }
      base.for_moves(state, [&](int to, double chance) {
        chain.add_move(copies + to, chance);
      });
      chain.end_row(0);
      if (!base.calm.empty()) chain.calm.push_back(base.calm[state]);
    }
    return chain;
  }

  std::unique_ptr<Scheme> bases_;
  std::array<int, 2> h_;
};

}  // namespace

std::unique_ptr<Scheme> window_pair(Sides sides, std::unique_ptr<Scheme> bases,
                                    std::array<int, 2> windows) {
  return std::make_unique<WindowPair>(std::move(sides), std::move(bases),
                                      windows);
}

}  // namespace ratiochart
