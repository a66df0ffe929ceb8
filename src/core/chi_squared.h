#pragma once

#include <cmath>

#include "law.h"

namespace ratiochart {

// The noncentral chi-squared law, with an accurate upper tail.
class ChiSquared final : public Law {
 public:
  ChiSquared(int degrees, double noncentrality)
      : degrees_(degrees), noncentrality_(noncentrality) {}

  Tails tails(double z) const override;
  double from_score(double score) const override;
  double center() const override { return degrees_ + noncentrality_; }
  double spread() const override {
    return std::sqrt(2 * degrees_ + 4 * noncentrality_);
  }

 private:
  int degrees_;
  double noncentrality_;
};

}  // namespace ratiochart
