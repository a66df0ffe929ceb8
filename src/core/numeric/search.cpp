#include "search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "constants.h"

namespace ratiochart {
namespace {

struct Point {
  double x;
  double value;
};

// The middle point is the lowest. It may coincide with an end.
struct Bracket {
  Point left;
  Point best;
  Point right;

  void add(Point point) {
    const bool on_left = point.x < best.x;
    if (point.value < best.value) {
      (on_left ? right : left) = best;
      best = point;
    } else {
      (on_left ? left : right) = point;
    }
  }

  // The signed distance from the best point to the farther end.
  double longer_side() const {
    return right.x - best.x > best.x - left.x ? right.x - best.x
                                              : left.x - best.x;
  }
};

constexpr double kGoldenSection = 0.381966;

Bracket bracket_at(const std::vector<Point>& grid, std::size_t i) {
  return {grid[i == 0 ? 0 : i - 1], grid[i],
          grid[std::min(i + 1, grid.size() - 1)]};
}

bool is_dip(const std::vector<Point>& grid, std::size_t i) {
  return std::isfinite(grid[i].value) &&
         (i == 0 || grid[i].value < grid[i - 1].value) &&
         grid[i].value <= bracket_at(grid, i).right.value;
}

double parabola_vertex(Point a, Point b, Point c) {
  const double left = (b.x - a.x) * (b.value - c.value);
  const double right = (b.x - c.x) * (b.value - a.value);
  return b.x -
         0.5 * ((b.x - a.x) * left - (b.x - c.x) * right) / (left - right);
}

// Parabolic steps through the three lowest points while they shrink, and
// golden sections otherwise (Brent 1973).
void refine(const Function& function, Bracket bracket, double tolerance) {
  std::array<Point, 4> lowest = {bracket.best, bracket.left, bracket.right,
                                 Point{0, kInfinity}};
  double last_step = kInfinity;
  double step_before = kInfinity;
  while (std::abs(bracket.longer_side()) > 2 * tolerance) {
    const double best = bracket.best.x;
    const double longer = bracket.longer_side();
    double step = parabola_vertex(lowest[0], lowest[1], lowest[2]) - best;
    if (best == bracket.left.x || best == bracket.right.x) {
      step = 0;
    } else if (!(best + step > bracket.left.x &&
                 best + step < bracket.right.x &&
                 std::abs(step) < step_before / 2)) {
      step = kGoldenSection * longer;
    } else if (std::abs(step) < tolerance &&
               std::abs((lowest[1].x - best) * (lowest[2].x - best)) <
                   2 * tolerance) {
      // Through points this close, the parabola is right to the tolerance.
      return;
    }
    if (std::abs(step) < tolerance) step = std::copysign(tolerance, longer);
    step_before = last_step;
    last_step = std::abs(step);
    lowest[3] = {best + step, function(best + step)};
    bracket.add(lowest[3]);
    std::sort(lowest.begin(), lowest.end(),
              [](Point a, Point b) { return a.value < b.value; });
  }
}

}  // namespace

Root solve_increasing(const Function& function, Root guess, Interval within,
                      double tolerance, double resolution) {
  double below = -kInfinity;
  double above = kInfinity;
  double x = std::clamp(guess.x, within.from, within.to);
  double slope = guess.slope;
  Point last{kUnset, kUnset};
  double last_step = kInfinity;
  double step_before = kInfinity;
  constexpr int kMostSteps = 400;
  for (int i = 0; i < kMostSteps; ++i) {
    const double value = function(x);
    if (std::abs(value) <= tolerance) return {x, slope, true, value};
    const bool go_up = value < 0;
    (go_up ? below : above) = x;
    if (x == (go_up ? within.to : within.from)) break;

    const double secant = (value - last.value) / (x - last.x);
    const bool sloped = secant > 0 && std::isfinite(secant);
    if (sloped) slope = secant;
    last = {x, value};
    double next = x - value / slope;
    if (std::isfinite(above - below)) {
      if (above - below <= resolution + 4e-16 * std::abs(x))
        return {x, guess.slope, true};
      const bool secant_gains =
          next > below && next < above && std::abs(next - x) < step_before / 2;
      if (!secant_gains) next = (below + above) / 2;
    } else {
      const double reach = std::max(1.0, std::abs(x));
      if (next == x) return {x, slope, true};
      if (!(std::abs(next - x) < reach) || (i > 2 && !sloped)) {
        next = go_up ? x + reach : x - reach;
      }
      next = std::clamp(next, within.from, within.to);
    }
    step_before = last_step;
    last_step = std::abs(next - x);
    x = next;
  }
  return {x, guess.slope, std::isfinite(above - below)};
}

void minimise(const Function& function, Interval within, double tolerance) {
  const double length = within.to - within.from;
  const int steps = static_cast<int>(std::ceil(length));
  std::vector<Point> grid;
  for (int i = 0; i <= steps; ++i) {
    const double x = within.to - length * i / steps;
    grid.insert(grid.begin(), {x, function(x)});
    if (i > 0 && grid[0].value > 1.001 * grid[1].value) break;
  }
  for (std::size_t i = 0; i < grid.size(); ++i) {
    if (is_dip(grid, i)) refine(function, bracket_at(grid, i), tolerance);
  }
}

void minimise_near(const Function& function, double x, Interval within,
                   double tolerance) {
  const auto at = [&](double place) {
    place = std::clamp(place, within.from, within.to);
    return Point{place, function(place)};
  };
  Point best = at(x);
  double step = std::sqrt(tolerance);
  if (best.x + step > within.to) step = -step;
  Point behind = at(best.x + step);
  if (behind.value < best.value) {
    std::swap(behind, best);
    step *= 2;
  } else {
    step = -step;
  }
  Point ahead = best;
  for (; best.x > within.from && best.x < within.to; step *= 3) {
    ahead = at(best.x + step);
    if (!(ahead.value < best.value)) break;
    behind = std::exchange(best, ahead);
  }
  if (ahead.x < behind.x) std::swap(ahead, behind);
  if (std::isfinite(best.value))
    refine(function, {behind, best, ahead}, tolerance);
}

void minimise_whole(const Function& function, int largest) {
  std::vector<Point> grid;
  for (int whole = 1; whole < largest; whole += 1 + whole / 2) {
    const double x = whole;
    grid.push_back({x, function(x)});
  }
  const double last = largest;
  grid.push_back({last, function(last)});
  for (std::size_t i = 0; i < grid.size(); ++i) {
    if (!is_dip(grid, i)) continue;
    Bracket bracket = bracket_at(grid, i);
    while (std::abs(bracket.longer_side()) > 1) {
      const double x =
          bracket.best.x + std::round(kGoldenSection * bracket.longer_side());
      bracket.add({x, function(x)});
    }
  }
}

}  // namespace ratiochart
