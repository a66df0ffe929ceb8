#include "screened.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "constants.h"

namespace ratiochart {
namespace {

constexpr std::size_t kRound = 16;
constexpr std::size_t kMostKnots = 320;

class Screen {
 public:
  Screen(const std::vector<Vector>& features, const Solver& solve)
      : solve_(solve),
        points_(features[0].size(), features.size()),
        values_(features.size(), kUnset),
        bounded_(features.size()),
        is_solved_(features.size()),
        isolation_(features.size(), kInfinity) {
    for (Eigen::Index i = 0; i < points_.cols(); ++i)
      points_.col(i) = Eigen::VectorXd::Map(features[i].data(), points_.rows());
    const Eigen::VectorXd center = points_.rowwise().mean();
    points_.colwise() -= center;
    points_ /= 1e-300 + 3 * points_.norm() / std::sqrt(points_.cols());
  }

  Vector run(double level) {
    Vector sizes;
    for (std::size_t i = 0; i < std::min(2 * kRound, values_.size()); ++i) {
      solve(i);
      sizes.push_back(std::abs(values_[i]));
    }
    std::sort(sizes.begin(), sizes.end());
    scale_ = std::clamp(4 * sizes[sizes.size() / 2], 1e-6, 100.0);
    for (const std::size_t i : solved_) bounded_[i] = bounded(values_[i]);
    for (double margin = kInfinity;;) {
      if (solved_.size() <= kMostKnots) interpolate();
      const std::vector<std::size_t> next = in_doubt(level, margin);
      if (next.empty()) return values_;
      double worst = 0;
      usual_isolation_ = 1e-300;
      for (const std::size_t i : next) {
        solve(i);
        worst = std::max(worst, std::abs(bounded(values_[i]) - bounded_[i]));
        bounded_[i] = bounded(values_[i]);
        usual_isolation_ += isolation_[i] / static_cast<double>(next.size());
      }
      // One round cannot vouch for the rest, so earlier errors fade by halves.
      const bool is_first = std::isinf(margin) && next.size() == kRound;
      margin = std::max(2 * worst, is_first ? 0 : margin / 2);
    }
  }

 private:
  // From -1 to 1, so that an infinite value can be interpolated too.
  double bounded(double value) const {
    return std::atan(value / scale_) * 2 / kPi;
  }

  void solve(std::size_t i) {
    values_[i] = solve_(i, values_[i]);
    is_solved_[i] = true;
    solved_.push_back(i);
  }

  // Kriging, with a linear trend and Matern's covariance of order 3/2.
  void interpolate() {
    const auto knots = static_cast<Eigen::Index>(solved_.size());
    for (std::size_t k = kernel_.size(); k < solved_.size(); ++k) {
      const Eigen::VectorXd knot =
          points_.col(static_cast<Eigen::Index>(solved_[k]));
      Vector& column = kernel_.emplace_back(values_.size());
      for (Eigen::Index i = 0; i < points_.cols(); ++i) {
        const double gap = (points_.col(i) - knot).norm();
        isolation_[i] = std::min(isolation_[i], gap);
        column[i] = 1 + points_.col(i).dot(knot) + (1 + gap) * std::exp(-gap);
      }
    }
    Eigen::MatrixXd system(knots, knots);
    Eigen::VectorXd known(knots);
    for (Eigen::Index k = 0; k < knots; ++k) {
      for (Eigen::Index j = 0; j < knots; ++j)
        system(j, k) = kernel_[k][solved_[j]];
      system(k, k) += 1e-7;
      known(k) = bounded_[solved_[k]];
    }
    const Eigen::VectorXd weights = system.ldlt().solve(known);
    Vector found(values_.size());
    for (Eigen::Index k = 0; k < knots; ++k)
      add_scaled(found, weights(k), kernel_[k]);
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (is_solved_[i]) continue;
      bounded_[i] = std::fmax(-0.999, std::fmin(found[i], 0.999));
      values_[i] = scale_ * std::tan(bounded_[i] * kPi / 2);
    }
  }

  // The unsolved cases nearest to the two values that give the quantile.
  std::vector<std::size_t> in_doubt(double level, double margin) const {
    Vector sorted = bounded_;
    const auto below =
        sorted.begin() + static_cast<std::ptrdiff_t>(
                             level * static_cast<double>(sorted.size() - 1));
    std::nth_element(sorted.begin(), below, sorted.end());
    const double low = *below;
    if (low >= bounded(kInfinity)) return {};
    const double high = below + 1 == sorted.end()
                            ? low
                            : *std::min_element(below + 1, sorted.end());
    const auto gap = [&](std::size_t i) {
      return std::max(low - bounded_[i], bounded_[i] - high);
    };
    std::vector<std::size_t> near;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      // The interpolation is worse far from any solved case.
      const double reach =
          margin * std::clamp(isolation_[i] / usual_isolation_, 1.0, 4.0);
      if (!is_solved_[i] && gap(i) <= reach) near.push_back(i);
    }
    std::stable_sort(
        near.begin(), near.end(),
        [&](std::size_t a, std::size_t b) { return gap(a) < gap(b); });
    near.resize(std::min(near.size(), kRound));
    return near;
  }

  const Solver& solve_;
  Eigen::MatrixXd points_;  // a column for each case
  Vector values_;
  Vector bounded_;
  double scale_ = 1;
  std::vector<bool> is_solved_;
  Vector isolation_;  // each case's distance from the nearest solved one
  double usual_isolation_ = 1;  // among those that set the margin
  std::vector<std::size_t> solved_;
  std::vector<Vector> kernel_;  // between each solved case and all of them
};

}  // namespace

Vector screened_values(const std::vector<Vector>& features, const Solver& solve,
                       double level) {
  return Screen(features, solve).run(level);
}

}  // namespace ratiochart
