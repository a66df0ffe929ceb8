// The polynomial through a few scattered points, in Newton's form.
#pragma once

#include <array>
#include <cstddef>

namespace ratiochart {

class Polynomial {
 public:
  static constexpr std::size_t kMostPoints = 5;

  struct Local {
    double value = 0;
    double slope = 0;
    double curvature = 0;
  };

  // Raises the degree by one. Each x must be new.
  void add(double x, double y) {
    for (std::size_t i = 0; i < count_; ++i) y = (y - terms_[i]) / (x - xs_[i]);
    xs_.at(count_) = x;
    terms_[count_++] = y;
  }

  Local at(double x) const {
    Local local;
    for (std::size_t i = count_; i-- > 0;) {
      const double offset = x - xs_[i];
      local = {local.value * offset + terms_[i],
               local.slope * offset + local.value,
               local.curvature * offset + 2 * local.slope};
    }
    return local;
  }

 private:
  std::array<double, kMostPoints> xs_{};
  std::array<double, kMostPoints> terms_{};
  std::size_t count_ = 0;
};

}  // namespace ratiochart
