#include "renewal.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "../numeric/search.h"
#include "chain_solver.h"
#include "scheme.h"

namespace ratiochart {
namespace {

constexpr int kPlain = Chain::kOpensNone;
using Block = Windows::Block;

void add_to(double* sum, double factor, const double* values, int count) {
  Eigen::Map<Eigen::VectorXd>(sum, count) +=
      factor * Eigen::Map<const Eigen::VectorXd>(values, count);
}

bool is_empty(const double* mass, int count) {
  return std::all_of(mass, mass + count, [](double each) { return each == 0; });
}

// Turns `mass` into the shape that the chain keeps, and returns the share of it
// that each step keeps. A fifth stays behind, lest it swing between the sides.
double settle(const Chain& chain, Vector& mass, Interrupt& interrupt) {
  constexpr int kMostSteps = 5000;
  double last_change = kInfinity;
  for (int i = 0; i < kMostSteps; ++i) {
    Vector next = chain.advance(mass);
    const double kept = sum_of(next);
    if (!(kept > 0)) return 0;
    if (std::isinf(kept)) return kept;
    next = normalised(std::move(next));
    add_scaled(next, 0.25, mass);
    next = normalised(std::move(next));
    const double change = distance(next, mass);
    mass = std::move(next);
    if (change <= 1e-13 || (change <= 1e-10 && change >= last_change))
      return kept;
    last_change = change;
    interrupt.add_work(3 * static_cast<double>(chain.weight.size()));
  }
  throw no_steady_state();
}

}  // namespace

bool Renewal::suits(const Windows& windows) {
  return windows.count(kPlain) > 3 && windows.entries() <= 4000;
}

Renewal::Renewal(Windows windows, Interrupt& interrupt)
    : windows_(std::move(windows)), interrupt_(interrupt) {
  for (int group = 0; group < 3; ++group) {
    offsets_[group + 1] = offsets_[group] + windows_.count(group);
  }
  const Chain& base = windows_.base();
  const auto size = static_cast<std::size_t>(base.size());
  std::vector<std::size_t> places(size);
  for (int state = 0; state < base.size(); ++state) {
    places[state] = offsets_[base.opens[state]] + windows_.place(state);
  }
  moves_.resize(size * (size + 1));
  for (int state = 0; state < base.size(); ++state) {
    double* row = &moves_[places[state] * (size + 1)];
    base.for_moves(state,
                   [&](int to, double chance) { row[places[to]] += chance; });
    row[size] = base.exit[state];
  }
}

Vector Renewal::step(int group, const double* mass) const {
  const Eigen::Index width = offsets_[3] + 1;
  const Eigen::Index count = windows_.count(group);
  Vector next(width);
  Eigen::Map<Eigen::VectorXd>(next.data(), width).noalias() =
      Eigen::Map<const Eigen::MatrixXd>(&moves_[offsets_[group] * width], width,
                                        count) *
      Eigen::Map<const Eigen::VectorXd>(mass, count);
  interrupt_.add_work(static_cast<double>(width * count));
  return next;
}

void Renewal::add_entries(Ages ages, const Vector& next, double weight,
                          double* entries) const {
  for (int side = 0; side < 2; ++side) {
    const int first = windows_.entry_after(ages, side);
    if (first < 0) continue;
    add_to(entries + first, weight, &next[offsets_[side]],
           windows_.count(side));
  }
}

Vector Renewal::advance(const Vector& mass) const {
  Vector after(mass.size());
  windows_.for_blocks([&](const Block& block) {
    if (is_empty(&mass[block.first], windows_.count(block.group))) return;
    const Vector next = step(block.group, &mass[block.first]);
    add_entries(block.ages, next, 1, after.data());
    add_to(&after[windows_.cell(windows_.older(block.ages))], 1,
           &next[offsets_[kPlain]], windows_.count(kPlain));
  });
  return after;
}

// The base's chain up to its next nonconforming sample.
Chain Renewal::staying(double decay) const {
  const std::size_t count = windows_.count(kPlain);
  const std::size_t first = offsets_[kPlain];
  Chain chain;
  chain.reserve(count, count * count);
  for (std::size_t from = first; from < first + count; ++from) {
    const double* row = &moves_[from * (first + count + 1)];
    for (std::size_t to = 0; to < count; ++to)
      chain.add_move(static_cast<int>(to), row[first + to]);
    chain.end_row(std::accumulate(row, row + first, row[first + count]) -
                  decay);
  }
  return chain;
}

bool Renewal::follow(double decay) const {
  if (decay == followed_at_) return true;
  followed_at_ = kUnset;
  const int longest = std::max(windows_.h(0), windows_.h(1));
  for (auto entry = static_cast<int>(traces_.size()); entry < offsets_[kPlain];
       ++entry) {
    const int side = entry < offsets_[1] ? 0 : 1;
    Vector mass(windows_.count(side));
    mass[entry - offsets_[side]] = 1;
    Trace trace{{{}, 0, step(side, mass.data())}};
    for (int age = 1; age <= longest; ++age) {
      const Stage& last = trace.back();
      mass.assign(last.next.begin() + offsets_[kPlain], last.next.end() - 1);
      double size = 0;
      for (const double each : mass) size += std::abs(each);
      for (double& each : mass) each /= size > 0 ? size : 1;
      trace.push_back(
          {mass, last.log_weight + std::log(size), step(kPlain, mass.data())});
    }
    closed_.push_back(trace.back());
    traces_.push_back(std::move(trace));
  }
  const ChainSolver solver(staying(decay), interrupt_);
  for (std::size_t entry = 0; entry < traces_.size(); ++entry) {
    Stage& rest = traces_[entry].back();
    rest.mass = solver.visits(closed_[entry].mass);
    for (double& each : rest.mass) each *= 1 - decay;
    if (decay > 0 &&
        !(sum_of(rest.mass) >= 0.5 * std::abs(sum_of(closed_[entry].mass))))
      return false;
    rest.next = step(kPlain, rest.mass.data());
  }
  followed_at_ = decay;
  return true;
}

const Renewal::Trace& Renewal::trace_of(const Block& block, int member) const {
  return traces_[offsets_[block.group] + member];
}

// Its exits hold only for a decay of zero.
Chain Renewal::between_entries(double decay) const {
  const double growth = -std::log1p(-decay);
  Chain chain;
  chain.is_wide = windows_.entries() > 300;
  Vector row(windows_.entries());
  windows_.for_blocks([&](const Block& block) {
    if (block.group == kPlain) return;
    for (int member = 0; member < windows_.count(block.group); ++member) {
      std::fill(row.begin(), row.end(), 0.0);
      double exit = 0;
      int samples = 0;
      for (const Stage& stage : trace_of(block, member)) {
        const Ages ages = windows_.older(block.ages, samples++);
        const double weight = std::exp(stage.log_weight + samples * growth);
        add_entries(ages, stage.next, weight, row.data());
        double ended = stage.next.back();
        for (int side = 0; side < 2; ++side) {
          if (ages[side] == windows_.h(side)) continue;
          ended += std::accumulate(&stage.next[offsets_[side]],
                                   &stage.next[offsets_[side + 1]], 0.0);
        }
        exit += weight * ended;
      }
      for (int to = 0; to < windows_.entries(); ++to) {
        if (row[to] != 0) chain.add_move(to, row[to]);
      }
      chain.end_row(exit);
      interrupt_.add_work(10.0 * windows_.entries());
    }
  });
  return chain;
}

// Sets the entries of `mass`, and adds to its cells what follows from them.
void Renewal::spread(const Vector& entries, double decay, Vector& mass) const {
  const double growth = -std::log1p(-decay);
  std::copy(entries.begin(), entries.end(), mass.begin());
  windows_.for_blocks([&](const Block& block) {
    if (block.group == kPlain) return;
    for (int member = 0; member < windows_.count(block.group); ++member) {
      const double entered = entries[block.first + member];
      const Trace& trace = trace_of(block, member);
      for (int age = 1; entered != 0 && age < static_cast<int>(trace.size());
           ++age) {
        add_to(&mass[windows_.cell(windows_.older(block.ages, age))],
               entered * std::exp(trace[age].log_weight + age * growth),
               trace[age].mass.data(), windows_.count(kPlain));
      }
    }
  });
}

Vector Renewal::visits(Vector start) const {
  const int count = windows_.count(kPlain);
  // What starts in a cell is first followed to its next entry.
  Vector entries(start.begin(), start.begin() + windows_.entries());
  windows_.for_blocks([&](const Block& block) {
    double* mass = &start[block.first];
    if (block.group != kPlain || is_empty(mass, count)) return;
    const bool is_last = block.first == windows_.last_cell();
    if (is_last) {
      const Vector all =
          ChainSolver(staying(0), interrupt_).visits({mass, mass + count});
      std::copy(all.begin(), all.end(), mass);
    }
    const Vector next = step(kPlain, mass);
    add_entries(block.ages, next, 1, entries.data());
    if (is_last) return;
    add_to(&start[windows_.cell(windows_.older(block.ages))], 1,
           &next[offsets_[kPlain]], count);
  });
  follow(0);
  const Chain chain = between_entries(0);
  spread(ChainSolver(chain, interrupt_).visits(entries), 0, start);
  return start;
}

// The chart's mass then falls by the one `decay` a sample at which entries
// balance: each leads to one more, after allowing for the fall on the way.
Vector Renewal::conditional_state() const {
  follow(0);
  double cycle = 1;
  for (const Stage& stage : traces_[0]) {
    cycle += std::exp(stage.log_weight) * sum_of(stage.mass);
  }
  // It is negative if nonconforming samples are rarer than the chain's error.
  if (!(std::isfinite(cycle) && cycle > 0)) throw no_steady_state();
  Vector entries = normalised(Vector(windows_.entries(), 1));
  double decay = kUnset;
  solve_increasing(
      [&](double per_cycle) {
        if (!follow(per_cycle / cycle)) return kInfinity;
        const double kept =
            settle(between_entries(per_cycle / cycle), entries, interrupt_);
        if (std::isfinite(kept)) decay = per_cycle / cycle;
        return std::log(kept);
      },
      {0, 1}, {0, cycle * (1 - 1e-9)}, 1e-12);
  if (std::isnan(decay) || !follow(decay)) throw no_steady_state();
  Vector mass(windows_.size());
  spread(entries, decay, mass);
  mass = normalised(std::move(mass));
  if (!std::isfinite(sum_of(mass))) throw no_steady_state();
  return mass;
}

}  // namespace ratiochart
