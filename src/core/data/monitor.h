// Runs a chart on real samples, and dates the changes that it finds.
#pragma once

#include <array>
#include <cstddef>
#include <memory>

#include "../design/chart.h"
#include "../model/model.h"

namespace ratiochart {

// Runs a chart over samples, one at a time.
class Monitor {
 public:
  // The chart and the model must outlive the object.
  Monitor(const Chart& chart, const Model& model);

  // A side's mark and limits, on the scale that the user sees.
  struct Row {
    Mark mark;
    double limit = kUnset;
    double warning = kUnset;
    double outer = kUnset;
  };
  struct Result {
    std::array<Row, 2> rows;  // in the order of the chart's sides
    double next_interval = kUnset;
    double expected = kUnset;  // see Model::expected()
    bool signal = false;
    double z = kUnset;  // the statistic, on the design's scale
    int source = -1;    // see Model::source()
  };

  Cells cells() const { return scheme_->cells(); }

  // A sample of too few units is a gap, and leaves the scheme's memory as it
  // was.
  Result take(Memory& memory, Past& past, const double* ratios,
              Effort effort) const;

 private:
  const Chart& chart_;
  const Model& model_;
  std::unique_ptr<Scheme> scheme_;
};

struct Change {
  std::size_t start;
  double size;
};

// The likeliest step change in a series that ends at a signal: the start that
// maximises the standardised sum of deviations in the signal's direction
// (Samuel, Pignatiello and Calvin 1998), and the mean from there on. It
// looks no further back than a stretch that is clearly at the centre, since a
// fault before that has been repaired.
Change estimate_change(const double* deviations, const double* units,
                       std::size_t count, double unit_sd, Side side);

}  // namespace ratiochart
