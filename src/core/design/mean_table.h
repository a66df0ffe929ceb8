// Mean run lengths in several states and measures at once, as for a summary.
#pragma once

#include "performance.h"

namespace ratiochart {

// The questions share their chains, but for those that a pair can answer
// without its warning limits.
class MeanTable {
 public:
  // The arguments must outlive the object.
  MeanTable(const Chart& chart, const Model& model, const Law& in_control,
            Interrupt& interrupt);

  Vector answers(const Shift& shift, const Questions& questions);

 private:
  const Chart& chart_;
  const Model& model_;
  Chart plain_chart_;
  Performance whole_;
  Performance plain_;
};

}  // namespace ratiochart
