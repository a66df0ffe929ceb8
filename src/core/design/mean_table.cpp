#include "mean_table.h"

namespace ratiochart {

MeanTable::MeanTable(const Chart& chart, const Model& model,
                     const Law& in_control, Interrupt& interrupt)
    : chart_(chart),
      model_(model),
      plain_chart_(without_sampling(chart)),
      whole_(chart, in_control, {}, interrupt),
      plain_(plain_chart_, in_control, {}, interrupt) {}

Vector MeanTable::answers(const Shift& shift, const Questions& questions) {
  const std::unique_ptr<Law> law = model_.law(shift);
  if (chart_.side_count == 1 ||
      sampling_changes_count(chart_, {{shift.tau}, false, shift}))
    return whole_.answers(*law, questions);
  Questions counts;
  Questions costs;
  for (const Question& question : questions) {
    counts.push_back({question.state, Measure::samples});
    if (question.measure != Measure::samples) costs.push_back(question);
  }
  Vector values = plain_.answers(*law, counts);
  if (costs.empty()) return values;
  // False alarms may be too rare for the warned chain to count, but it still
  // knows what a sample costs.
  const Vector found = shift.is_none() ? whole_.per_sample(*law, costs)
                                       : whole_.answers(*law, costs);
  auto cost = found.begin();
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (questions[i].measure == Measure::samples) continue;
    values[i] = *cost++ * (shift.is_none() ? values[i] : 1);
  }
  return values;
}

}  // namespace ratiochart
