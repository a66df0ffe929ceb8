#include "hotelling.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "chi_squared.h"

namespace ratiochart {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

Eigen::Map<const MatrixXd> as_square(const Vector& values, int size) {
  return {values.data(), size, size};
}

Vector flatten(const MatrixXd& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

}  // namespace

HotellingModel::HotellingModel(std::vector<RatioModel> ratios,
                               Vector process_correlation,
                               Vector error_correlation)
    : ratios_(std::move(ratios)),
      count_(static_cast<int>(ratios_.size())),
      process_correlation_(std::move(process_correlation)),
      error_correlation_(std::move(error_correlation)) {
  precision({});
}

Vector HotellingModel::covariance(double readings) const {
  const int size = 2 * count_;
  Vector process_sd(size);
  Vector error_sd(size);
  for (int i = 0; i < size; ++i) {
    const RatioModel& model = ratios_[i % count_];
    const Channel& channel = i < count_ ? model.gauge().x : model.gauge().y;
    const double cv = i < count_ ? model.process().cv_x : model.process().cv_y;
    const double scale = cv / (channel.theta + channel.slope);
    process_sd[i] = scale * channel.slope;
    error_sd[i] = scale * channel.eta / std::sqrt(readings);
  }
  Vector covariance;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const std::size_t at = covariance.size();
      covariance.push_back(process_correlation_[at] * process_sd[i] *
                               process_sd[j] +
                           error_correlation_[at] * error_sd[i] * error_sd[j]);
    }
  }
  return covariance;
}

// To first order a score is numerator minus denominator, both relative.
const Vector& HotellingModel::precision(Effort effort) const {
  const double readings = ratios_[0].complete(effort).readings;
  if (readings == precision_readings_) return precision_;
  const Vector values = covariance(readings);
  const auto all = as_square(values, 2 * count_);
  const MatrixXd differences = all.topLeftCorner(count_, count_) -
                               all.topRightCorner(count_, count_) -
                               all.bottomLeftCorner(count_, count_) +
                               all.bottomRightCorner(count_, count_);
  const VectorXd scale = differences.diagonal().cwiseSqrt().cwiseInverse();
  const Eigen::LDLT<MatrixXd> factors(scale.asDiagonal() * differences *
                                      scale.asDiagonal());
  if (!(factors.vectorD().minCoeff() > 1e-10)) {
    throw Error("One of the ratios is fixed by the others.",
                "Leave one out: shares that sum to 1 need one ratio fewer.");
  }
  precision_ = flatten(factors.solve(MatrixXd::Identity(count_, count_)));
  precision_readings_ = readings;
  return precision_;
}

Vector HotellingModel::scores(const double* ratios, Effort effort) const {
  Vector scores(count_);
  for (int k = 0; k < count_; ++k) {
    scores[k] = ratios_[k].ratio_law({}, effort).score(ratios[k]);
  }
  return scores;
}

double HotellingModel::standardise(const double* ratios, Effort effort) const {
  const Vector score = scores(ratios, effort);
  const auto inverse = as_square(precision(effort), count_);
  double sum = 0;
  for (int i = 0; i < count_; ++i) {
    for (int j = 0; j < count_; ++j) sum += score[i] * inverse(i, j) * score[j];
  }
  return sum;
}

// The likeliest ratio to have moved alone has the largest score after
// regression on the others (Hawkins 1991).
int HotellingModel::source(const double* ratios, Effort effort) const {
  const Vector score = scores(ratios, effort);
  const auto inverse = as_square(precision(effort), count_);
  Vector adjusted(count_);
  for (int k = 0; k < count_; ++k) {
    const Eigen::Map<const VectorXd> all(score.data(), count_);
    adjusted[k] = std::abs(inverse.col(k).dot(all)) / std::sqrt(inverse(k, k));
  }
  return static_cast<int>(std::max_element(adjusted.begin(), adjusted.end()) -
                          adjusted.begin());
}

Vector HotellingModel::shifted_ratios(const Shift& shift) const {
  Vector centers(count_);
  for (int k = 0; k < count_; ++k) {
    const bool moves = (shift.moved >> static_cast<unsigned>(k) & 1U) != 0;
    centers[k] = ratios_[k].ratio_law(moves ? shift : Shift{}, {}).center();
  }
  return centers;
}

std::unique_ptr<Law> HotellingModel::law(const Shift& shift) const {
  return std::make_unique<ChiSquared>(
      count_, standardise(shifted_ratios(shift).data(), {}));
}

Sampler HotellingModel::sampler(const Shift& shift, NormalSource normal) const {
  const Effort effort = ratios_[0].complete({});
  const int size = 2 * count_;
  // A shared denominator makes the covariance singular, which LDLT allows.
  const Vector values = covariance(effort.readings);
  const Eigen::LDLT<MatrixXd> factors(as_square(values, size) / effort.units);
  MatrixXd root = factors.matrixL();
  root = factors.transpositionsP().transpose() * root;
  root = root * factors.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal();
  return [this, normal, root, centers = shifted_ratios({}),
          shifted = shifted_ratios(shift)](double /*units*/) {
    VectorXd errors = VectorXd::Zero(root.rows());
    for (int j = 0; j < root.cols(); ++j) errors += normal() * root.col(j);
    Vector ratios(count_);
    for (int k = 0; k < count_; ++k) {
      ratios[k] =
          (shifted[k] + centers[k] * errors(k)) / (1 + errors(count_ + k));
    }
    return standardise(ratios.data(), {});
  };
}

// One spread is the shift that moves the scores a Mahalanobis distance of 1.
Model::Focus HotellingModel::focus(const Shift& shift) const {
  Shift small = shift;
  small.tau = 1 + 1e-6;
  return {1, 1e-6 / std::sqrt(standardise(shifted_ratios(small).data(), {}))};
}

}  // namespace ratiochart
