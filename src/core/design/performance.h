// Run lengths whose quadrature is checked.
#pragma once

#include <map>
#include <vector>

#include "../chain/run_length.h"
#include "chart.h"
#include "shift_set.h"

namespace ratiochart {

// The factor by which each grade of fineness multiplies the node count.
double fineness_at(int grade);

// A chart's run lengths, each with enough quadrature nodes for 8 digits.
class Performance {
 public:
  // The chart and the law must outlive the object.
  Performance(const Chart& chart, const Law& in_control, Span span,
              Interrupt& interrupt);

  // The first grade from `grade` on at which each ARL agrees with that of the
  // next grade.
  int resolving_grade(const std::vector<const Law*>& laws, int grade = 0,
                      double agreement = 1e-9);

  // Whether the next grade finds the in-control pace that was set at this one.
  bool confirms(double pace, int grade);

  RunLength& at_grade(int grade);
  RunLength& resolved_for(const Law& law) {
    return at_grade(resolving_grade({&law}));
  }

  // One mean for each point of the set.
  Vector means(const Model& model, const ShiftSet& shifts, Measure measure);

  // The answers to several questions under one law, each checked by itself.
  Vector answers(const Law& law, const Questions& questions);

  // The same, each divided by the ARL from its state.
  Vector per_sample(const Law& law, const Questions& questions);

  // The mean over the set.
  double expected(const ShiftedLaws& laws, Measure measure);
  // These two for print and plots, where laws with memory would take long. The
  // nodes are not checked under these laws, which should be of Detail::shown.
  Vector shown_means(const ShiftedLaws& laws, Measure measure);
  double shown_expected(const ShiftedLaws& laws, Measure measure);
  // What the mean over the set is not above by more than some percent.
  double rough_bound(const ShiftedLaws& laws, Measure measure);

 private:
  using Query = std::function<Vector(RunLength&, const Questions&)>;
  struct Resolved {
    int grade;  // the highest that was needed
    Vector values;
  };

  // Each answer is from the first grade that agrees with the next.
  Resolved resolve(const Query& query, Questions open, int grade,
                   double agreement);
  Resolved resolve_mean(const Law& law, Measure measure, int grade,
                        double agreement = 1e-9);
  Vector means_nearby(const Model& model, const ShiftSet& shifts,
                      const Vector& points, Measure measure);

  const Chart& chart_;
  const Law& in_control_;
  Span span_;
  Interrupt& interrupt_;
  std::map<int, RunLength> grades_;
};

}  // namespace ratiochart
