// A pair's false alarms from those of its sides, for when hundreds of its joint
// chains would take too long.
#pragma once

#include <array>
#include <utility>

#include "../schemes/family.h"

namespace ratiochart {

// Of a run in control.
struct Pace {
  double samples;
  double interval = 1;  // on average
};
using Paces = std::array<Pace, 2>;  // of each side alone

class PairLink {
 public:
  // It is exact for the pair with these paces. `escape` is the chance of
  // passing an outer limit.
  PairLink(const Sampling& sampling, Pace pair, Paces sides, double escape);

  Pace joined(Paces sides, double escape) const;

 private:
  double calm_share(Pace pace) const;
  // The smaller and the larger one.
  std::pair<double, double> calm_shares(Paces sides) const;

  Sampling sampling_;
  double factor_ = 1;  // on the samples, if the sides signal equally often
  // Both sides are calm as often as the less calm one is, times the other's
  // share to this power.
  double power_ = 1;
};

}  // namespace ratiochart
