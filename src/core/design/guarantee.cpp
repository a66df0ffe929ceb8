#include "guarantee.h"

#include <algorithm>
#include <cmath>

#include "../chain/run_length.h"
#include "../data/series.h"
#include "../law/chi_squared.h"
#include "../law/survivors.h"
#include "../model/model.h"
#include "../numeric/eigenvalues.h"
#include "../numeric/screened.h"

namespace ratiochart {

namespace {

std::unique_ptr<Law> inside_outer(const std::shared_ptr<const Law>& law,
                                  Interval inside) {
  std::unique_ptr<Law> kept = truncated(law, inside);
  kept->course.resized = [law, inside](double factor) {
    return truncated(law->course.resized(factor), inside);
  };
  return kept;
}

bool has_large_pair(const Chart& chart) {
  if (chart.side_count == 1 || chart.family->ties_sides()) return false;
  const double most = chart.sampling.kind == Sampling::Kind::fixed ? 400 : 40;
  return !chart.family->compares_samples() ||
         chart.sides[0].tuning.whole * chart.sides[1].tuning.whole > most;
}

// A resample matters through the scores that the truth gives to its quantiles.
std::vector<Vector> features_of(const Guarantee::Resamples& resample,
                                std::size_t count, Interrupt& interrupt) {
  std::vector<Vector> features(count);
  for (std::size_t i = 0; i < count; ++i) {
    const auto [estimate, truth] = resample(i);
    for (const double score : {-2.5, -1.0, 0.0, 1.0, 2.5}) {
      const double seen = truth->score(estimate->from_score(score));
      features[i].push_back(std::fmax(-10, std::fmin(seen, 10)) /
                            (1 + std::abs(score)));
    }
    interrupt.add_work(1e4);
  }
  return features;
}

// The quantile of the sum of weights * (normal + offset)^2 at a normal score,
// by the saddlepoint formula of Barndorff-Nielsen (1986).
double quadratic_quantile(const Vector& weights, const Vector& offsets,
                          double score) {
  const double largest = *std::max_element(weights.begin(), weights.end());
  double quantile = kUnset;
  solve_increasing(
      [&](double x) {
        const double t = -std::expm1(-x) / (2 * largest);
        double cumulant = 0;
        double curvature = 0;
        quantile = 0;
        for (std::size_t i = 0; i < weights.size(); ++i) {
          const double rest = 1 - 2 * weights[i] * t;
          const double part = weights[i] / rest;
          const double square = offsets[i] * offsets[i];
          cumulant += square * part * t - std::log(rest) / 2;
          quantile += part * (1 + square / rest);
          curvature += 2 * part * part * (1 + 2 * square / rest);
        }
        const double root = std::sqrt(2 * (t * quantile - cumulant));
        return root + std::log(t * std::sqrt(curvature) / root) / root - score;
      },
      {1, 2}, {1e-3, 30}, 1e-7);
  return quantile;
}

}  // namespace

Guarantee::Guarantee(const Chart& chart, const Law& fitted, Interval outer,
                     Span span, Interrupt& interrupt)
    : chart_(chart),
      fitted_(fitted),
      outer_(outer),
      span_(span),
      interrupt_(interrupt) {
  const SideDesign& side = chart.sides[0];
  // A sum that drifts up in control has a bounded conditional ARL, however far
  // out its limit is.
  if (span.state == State::conditional && !chart.family->compares_samples())
    ceiling_ = 5 + 2 * side.width;
  if (chart.sampling.kind != Sampling::Kind::fixed) {
    const auto at = [&](double width) {
      return chart.family->limit_at(width, fitted, side);
    };
    warning_width_ = solve_increasing(
                         [&](double width) {
                           return (at(width) - side.warning) / (at(1) - at(0));
                         },
                         {0, 1}, {-8, side.width}, 1e-9)
                         .x;
  }
  if (has_large_pair(chart)) {
    // Hundreds of such a pair's joint chains would take too long.
    pair_factor_ = pace_of(chart, fitted, fitted).samples /
                   pace_by_sides(chart, fitted, fitted, 1).samples;
  }
}

Chart Guarantee::widened(const Law& estimate, double widening) const {
  Chart chart = chart_;
  const std::optional<Knob> knob = chart.family->real_knob();
  const Interval widths = chart.family->widths();
  double warning = warning_width_;
  for (SideDesign& side : chart) {
    side.width = std::clamp(side.width + widening, widths.from, widths.to);
    warning = std::min(warning, side.width - 1e-6);
    if (knob && knob->has_units) {
      side.tuning.real *= estimate.spread() / fitted_.spread();
    }
  }
  place_limits(chart, estimate);
  if (!std::isnan(warning_width_)) place_warnings(chart, warning, estimate);
  return chart;
}

Guarantee::Pace Guarantee::pace_of(const Chart& chart, const Law& estimate,
                                   const Law& truth, double fineness) const {
  // The nodes are counted in the estimate's spread, but must resolve the truth.
  fineness *= std::max(1.0, estimate.spread() / fitted_.spread());
  RunLength run_length(assemble(chart, estimate, fineness), truth, span_,
                       interrupt_);
  if (chart.sampling.kind != Sampling::Kind::interval)
    return {run_length.pace(truth)};
  const RunLength::Usual& run = run_length.usual_run();
  const double samples = std::abs(sum_of(run.visits));
  if (!(samples < 1e305)) return {kInfinity, chart.sampling.relaxed};
  return {samples, std::abs(run_length.time_of(run)) / samples};
}

Guarantee::Pace Guarantee::pace_by_sides(const Chart& chart,
                                         const Law& estimate, const Law& truth,
                                         double factor) const {
  const auto alone = [&](const SideDesign& side) {
    return pace_of({chart.family, chart.sampling, 1, {side, {}}}, estimate,
                   truth);
  };
  const std::array sides{alone(chart.sides[0]), alone(chart.sides[1])};
  const double lower = 1 / sides[0].samples;
  const double upper = 1 / sides[1].samples;
  // Each side counts the samples that pass either outer limit.
  const double rate = lower + upper - truth.escape();
  // The sides affect each other as far as both have false alarms.
  const double balance =
      2 * std::sqrt(lower) * std::sqrt(upper) / (lower + upper);
  Pace pace{(rate > 0 ? std::pow(factor, balance) : 1) / rate};
  if (chart.sampling.kind == Sampling::Kind::interval) {
    // The two sides seldom warn at once.
    pace.interval =
        std::max(chart.sampling.alert, sides[0].interval + sides[1].interval -
                                           chart.sampling.relaxed);
  }
  return pace;
}

double Guarantee::nominal_arl(double widening) const {
  Chart chart = widened(fitted_, widening);
  chart.sampling = {};
  for (SideDesign& side : chart) side.warning = kUnset;
  return pace_of(chart, fitted_, fitted_).samples;
}

double calibrated_level(const Vector& widenings,
                        const std::array<Vector, 2>& beside,
                        const Vector& errors, double chance) {
  Vector ranks = ranks_of(widenings);
  const std::array others{ranks_of(beside[0]), ranks_of(beside[1])};
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    ranks[i] += (others[errors[i] < 0 ? 0 : 1][i] - ranks[i]) *
                std::min(std::abs(errors[i]), 1.5);
  }
  const double level =
      quantile_of(ranks, chance) / static_cast<double>(ranks.size());
  return std::clamp(level, chance, 1 - (1 - chance) / 4);
}

double resampled_inflation(int ratios, double score, double freedom,
                           double share, NormalSource normal) {
  // Bartlett's factor of a Wishart matrix.
  std::vector<Vector> factor(ratios, Vector(ratios));
  Vector offsets;
  for (int i = 0; i < ratios; ++i) {
    for (int j = 0; j < i; ++j) factor[i][j] = normal();
    factor[i][i] = std::sqrt(draw_chi_squared(freedom - i, normal));
    offsets.push_back(std::sqrt(share) * normal());
  }
  Vector weights = symmetric_eigenvalues(
      ratios, [&](int i, int j) { return dot(factor[i], factor[j]); });
  for (double& weight : weights) weight = freedom / weight;
  score = std::max(score, 0.5);
  return quadratic_quantile(weights, offsets, score) /
         quadratic_quantile(Vector(ratios, 1), Vector(ratios), score);
}

double Guarantee::widening(const Law& estimate,
                           const std::shared_ptr<const Law>& truth,
                           double arl0) {
  return find(estimate, truth, arl0, 0, {ceiling_});
}

double Guarantee::find(const Law& estimate,
                       const std::shared_ptr<const Law>& truth, double arl0,
                       double guess, Search search) {
  std::shared_ptr<const Law> inside = truth;
  if (std::isfinite(outer_.from) || std::isfinite(outer_.to)) {
    inside = inside_outer(truth, at_scores(estimate, outer_));
    // The outer limits alone would give too many false alarms.
    if (inside->escape() * arl0 >= 1) return kInfinity;
  }
  const auto excess = [&](double widening) {
    try {
      const Chart chart = widened(estimate, widening);
      const Pace pace =
          search.whole_pair || std::isnan(pair_factor_)
              ? pace_of(chart, estimate, *inside, search.fineness)
              : pace_by_sides(chart, estimate, *inside, pair_factor_);
      // Variable intervals promise as much time as samples, and must keep both.
      return std::log(pace.samples * std::min(1.0, pace.interval) / arl0);
    } catch (const Infeasible&) {
      // No limit exists this far out, so the search must turn back.
      return kInfinity;
    }
  };
  // A pair's pace jumps a little wherever its grid gains a point.
  const double resolution = 2e-4 / slope_ + 1e-3 * std::abs(guess);
  const Root root =
      solve_increasing(excess, {guess, slope_}, {-100, search.ceiling},
                       search.tolerance, resolution);
  slope_ = std::clamp(root.slope, 0.05, 10.0);
  return root.x < search.ceiling ? root.polished() : kInfinity;
}

Vector Guarantee::widenings(const Resamples& resample, std::size_t count,
                            double arl0, double level) {
  const auto solver = [&](Search search) -> Solver {
    return [&, search](std::size_t i, double guess) {
      const auto [estimate, truth] = resample(i);
      const double most = 2 + 10 * chart_.sides[0].width;
      return find(*estimate, truth, arl0, std::abs(guess) < most ? guess : 0,
                  search);
    };
  };
  // With adaptive sampling, each side's warnings change the other's samples.
  const bool sides_interact = chart_.sampling.kind != Sampling::Kind::fixed;
  if (std::isnan(level)) {
    const Solver solve = solver({ceiling_, sides_interact});
    Vector all(count);
    for (std::size_t i = 0; i < count; ++i) all[i] = solve(i, 0);
    return all;
  }
  const std::vector<Vector> features = features_of(resample, count, interrupt_);
  const auto screened = [&](double ceiling) {
    constexpr double kNear = 0.01;
    Vector values =
        screened_values(features, solver({ceiling, false, kNear}), level);
    if (!sides_interact || std::isnan(pair_factor_)) return values;
    const Solver whole = solver({ceiling, true, 3 * kNear, 0.7});
    const std::optional<Vector> mended = corrected_values(values, whole, level);
    return mended ? *mended : screened_values(features, whole, level);
  };
  if (chart_.family->compares_samples()) return screened(ceiling_);
  // A solve costs the cube of the width. So the few that lie far beyond the
  // quantile are left infinite.
  for (double reach = 10 + 4 * chart_.sides[0].width;; reach *= 2.5) {
    Vector values = screened(std::min(reach, ceiling_));
    if (reach >= ceiling_ || quantile_of(values, level) < 0.8 * reach)
      return values;
  }
}

}  // namespace ratiochart
