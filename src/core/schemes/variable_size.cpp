#include <array>
#include <utility>

#include "schemes.h"

namespace ratiochart {
namespace {

// The next sample is larger after a warning. A fresh start takes the design's
// size. Every size is mapped onto the design's scale, so the limits serve all.
class VariableSize final : public Scheme {
 public:
  VariableSize(std::unique_ptr<Scheme> scheme, const Sampling& sampling)
      : scheme_(std::move(scheme)),
        units_{sampling.designed_units, sampling.relaxed, sampling.alert} {}

  bool step(Memory& memory, Statistic sample, Outcome& outcome) const override {
    const bool signal = scheme_->step(memory, sample, outcome);
    memory.next_units = units_[outcome.warned ? kLarge : kSmall];
    return signal;
  }

  // After the fresh start, each of the scheme's states comes twice: before a
  // small sample, and before a large one.
  Chain chain_of(const Law& law, Moves /*moves*/) const override {
    std::array<Sized, 3> sized;
    for (std::size_t k = 0; k < sized.size(); ++k) {
      const Law& own = law.resized(units_[k] / units_[0]);
      const auto rows = [&](Moves moves) {
        return k == 0 ? scheme_->first_row(own, moves)
                      : scheme_->chain_of(own, moves);
      };
      sized[k] = {rows(Moves::all), rows(Moves::calm), own.escape()};
    }
    const Chain& plain = sized[kSmall].all;
    if (4 * static_cast<double>(plain.weight.size()) > kMostMoves)
      throw too_large();
    Chain chain;
    chain.is_wide = plain.is_wide;
    if (!plain.opens.empty()) chain.opens = {0};
    chain.take_windows(plain, 2);
    chain.reserve(2 * plain.exit.size() + 1, 5 * plain.weight.size());
    const auto add_row = [&](int state, int size) {
      const auto& [all, calm, escape] = sized[size];
      for (int k = all.row_start[state]; k < all.row_start[state + 1]; ++k) {
        const double warned = all.weight[k] - calm.weight[k];
        if (calm.weight[k] != 0)
          chain.add_move(2 * all.target[k] + kSmall, calm.weight[k]);
        if (warned != 0) chain.add_move(2 * all.target[k] + kLarge, warned);
      }
      chain.end_row(all.exit[state]);
      chain.cost.push_back(units_[size]);
      chain.escape.push_back(escape);
    };
    add_row(0, 0);
    for (int state = 0; state < plain.size(); ++state) {
      add_row(state, kSmall);
      add_row(state, kLarge);
    }
    return chain;
  }

  Cells cells() const override { return scheme_->cells(); }
  double agreement() const override { return scheme_->agreement(); }

 private:
  static constexpr int kSmall = 1;
  static constexpr int kLarge = 2;
  struct Sized {
    Chain all;
    Chain calm;
    double escape = 0;
  };

  std::unique_ptr<Scheme> scheme_;
  std::array<double, 3> units_;  // designed, small, large
};

}  // namespace

std::unique_ptr<Scheme> vary_size(std::unique_ptr<Scheme> scheme,
                                  const Sampling& sampling) {
  return std::make_unique<VariableSize>(std::move(scheme), sampling);
}

}  // namespace ratiochart
