#include <utility>

#include "schemes.h"

namespace ratiochart {
namespace {

// The next sample comes sooner after a warning. The interval before the first
// sample of a run counts as 1.
class VariableInterval final : public Scheme {
 public:
  VariableInterval(std::unique_ptr<Scheme> scheme, const Sampling& sampling)
      : scheme_(std::move(scheme)), sampling_(sampling) {}

  bool step(Memory& memory, Statistic sample, Outcome& outcome) const override {
    const bool signal = scheme_->step(memory, sample, outcome);
    const double interval =
        outcome.warned ? sampling_.alert : sampling_.relaxed;
    outcome.next_interval = signal ? 1 : interval;
    return signal;
  }

  Chain chain_of(const Law& law, Moves moves) const override {
    Chain chain = scheme_->chain_of(law, moves);
    chain.intervals = {sampling_.relaxed, sampling_.alert};
    const double saved =
        (sampling_.relaxed - sampling_.alert) * (1 - law.escape());
    for (const double calm : chain.calm) {
      chain.cost.push_back(sampling_.alert + saved * calm);
    }
    return chain;
  }

  Cells cells() const override { return scheme_->cells(); }
  double agreement() const override { return scheme_->agreement(); }

  std::optional<double> closed_form_arl(const Law& in_control, const Law& law,
                                        State state) const override {
    return scheme_->closed_form_arl(in_control, law, state);
  }

 private:
  std::unique_ptr<Scheme> scheme_;
  Sampling sampling_;
};

}  // namespace

std::unique_ptr<Scheme> vary_interval(std::unique_ptr<Scheme> scheme,
                                      const Sampling& sampling) {
  return std::make_unique<VariableInterval>(std::move(scheme), sampling);
}

}  // namespace ratiochart
