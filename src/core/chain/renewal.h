// A fast path for Synthetic charts whose base has many states.
#pragma once

#include <vector>

#include "../numeric/constants.h"
#include "../numeric/interrupt.h"
#include "windows.h"

namespace ratiochart {

// Between nonconforming samples the base moves alike at every age. So it is
// followed once from each entry's state, and only the small chain from one
// entry to the next is solved. The chart's own moves are never listed.
class Renewal {
 public:
  // Whether that is quicker than solving the listed chain.
  static bool suits(const Windows& windows);

  Renewal(Windows windows, Interrupt& interrupt);

  // As Chain::advance() and ChainSolver::visits().
  Vector advance(const Vector& mass) const;
  Vector visits(Vector start) const;

  // The distribution over the states after a long run with no signal.
  Vector conditional_state() const;

 private:
  // The base's mass some samples after an entry, with no nonconforming one. It
  // is kept at a size of 1 with its log weight apart, since it may underflow
  // long before a window closes.
  struct Stage {
    Vector mass;
    double log_weight = 0;
    Vector next;  // see step()
  };
  using Trace = std::vector<Stage>;

  // Where the mass in one group goes: to the members of each group in turn, and
  // last past an outer limit.
  Vector step(int group, const double* mass) const;
  void add_entries(Ages ages, const Vector& next, double weight,
                   double* entries) const;
  Chain staying(double decay) const;

  // For each state that a nonconforming sample leads to, its stages until both
  // windows have closed. The last one is the sum of all that follow, when the
  // chart's mass falls by `decay` at each sample. False if that sum diverges.
  bool follow(double decay) const;
  const Trace& trace_of(const Windows::Block& block, int member) const;
  Chain between_entries(double decay) const;
  void spread(const Vector& entries, double decay, Vector& mass) const;

  Windows windows_;
  Interrupt& interrupt_;
  std::array<int, 4> offsets_{};  // of each group in a step's result
  Vector moves_;                  // a row for each state, in that order
  mutable std::vector<Trace> traces_;
  mutable std::vector<Stage> closed_;  // each one's first stage with no window
  mutable double followed_at_ = kUnset;
};

}  // namespace ratiochart
