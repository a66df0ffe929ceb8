#include "shift_set.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "../numeric/quadrature.h"

namespace ratiochart {
namespace {

// The ARL may fall from 200 to 1 in a sliver of the range, where no node of a
// single panel would see it. So panels widen geometrically from that place.
Vector breaks_in(double from, double to, Model::Focus focus) {
  Vector breaks{from, to};
  const double reach = std::max(to - focus.tau, focus.tau - from);
  for (int level = 0; std::ldexp(focus.spread, 2 * level) < reach; ++level) {
    for (const double sign : {-1.0, 1.0}) {
      const double tau = focus.tau + sign * std::ldexp(focus.spread, 2 * level);
      if (tau > from && tau < to) breaks.push_back(tau);
    }
  }
  return breaks;
}

ShiftSet drifts_toward(const ShiftSet& shifts, Side side) {
  ShiftSet part = shifts;
  part.points.clear();
  for (const double drift : shifts.points) {
    if (sign_of(side) * drift > 0) part.points.push_back(drift);
  }
  if (!part.points.empty()) return part;
  for (const double drift : shifts.points) part.points.push_back(-drift);
  part.common.tau = 1 / shifts.common.tau;
  return part;
}

}  // namespace

ShiftSet ShiftSet::toward(Side side) const {
  if (varied == &Shift::drift) return drifts_toward(*this, side);
  ShiftSet part = *this;
  if (common.drift != 0) {
    if (sign_of(side) * common.drift > 0) return part;
    part.common.drift = -common.drift;
    part.common.tau = 1 / common.tau;
    if (varied == &Shift::tau) {
      for (double& point : part.points) point = 1 / point;
      std::sort(part.points.begin(), part.points.end());
    }
    return part;
  }
  if (varied != &Shift::tau) return part;
  const auto on_side = [side](double point) {
    return sign_of(side) * (point - 1) > 0;
  };
  part.points.clear();
  const bool any = std::any_of(points.begin(), points.end(), on_side);
  for (const double point : points) {
    if (!any) {
      part.points.push_back(1 / point);
    } else if (on_side(point)) {
      part.points.push_back(point);
    } else if (is_range) {
      part.points.push_back(1);
    }
  }
  std::sort(part.points.begin(), part.points.end());
  return part;
}

double default_tau(const Model& model, const Shift& common, Side side) {
  const double spread = model.focus(common).spread;
  if (side != Side::lower) return 1 + spread;
  // A drop by a large spread would leave no ratio to speak of.
  return spread < 0.75 ? 1 - spread : 0.25;
}

ShiftedLaws::ShiftedLaws(const Model& model, const ShiftSet& shifts)
    : model_(model),
      shifts_(shifts),
      points_(shifts.is_range ? breaks_in(shifts.points[0], shifts.points[1],
                                          model.focus(shifts.common))
                              : shifts.points) {
  std::sort(points_.begin(), points_.end());
  for (const double tau : points_) laws_.push_back(model.law(shifts.at(tau)));
}

const Law& ShiftedLaws::law_at(double point) const {
  std::unique_ptr<Law>& law = kept_[point];
  if (!law) law = model_.law(shifts_.at(point));
  return *law;
}

double ShiftedLaws::rough_mean(
    const std::function<double(const Law&)>& function) const {
  if (!shifts_.is_range) return mean(function);
  const QuadratureRule& rule = gauss_legendre(5);
  double sum = 0;
  for (std::size_t k = 1; k < points_.size(); ++k) {
    const double width = points_[k] - points_[k - 1];
    for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
      sum += width * rule.weights[i] *
             function(law_at(points_[k - 1] + width * rule.nodes[i]));
    }
  }
  return sum / (points_.back() - points_.front());
}

double ShiftedLaws::mean(const std::function<double(const Law&)>& function,
                         double tolerance) const {
  if (shifts_.is_range) {
    const auto at = [&](double point) { return function(law_at(point)); };
    return integrate(at, points_, tolerance) /
           (points_.back() - points_.front());
  }
  double sum = 0;
  for (const auto& law : laws_) sum += function(*law);
  return sum / static_cast<double>(laws_.size());
}

double ShiftedLaws::mean_over_shifts(
    const std::function<double(const Shift&)>& function) const {
  const auto at = [&](double point) { return function(shifts_.at(point)); };
  if (shifts_.is_range) {
    return integrate(at, points_) / (points_.back() - points_.front());
  }
  Vector values = points_;
  std::transform(values.begin(), values.end(), values.begin(), at);
  return mean_of(values);
}

std::vector<const Law*> ShiftedLaws::extremes() const {
  constexpr std::size_t kMostLaws = 8;
  std::vector<const Law*> chosen;
  const std::size_t stride = 1 + laws_.size() / kMostLaws;
  for (std::size_t i = 0; i + 1 < laws_.size(); i += stride) {
    chosen.push_back(laws_[i].get());
  }
  chosen.push_back(laws_.back().get());
  return chosen;
}

}  // namespace ratiochart
