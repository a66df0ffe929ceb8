#include <algorithm>
#include <array>

#include "convert.h"

using namespace ratiochart;

namespace {

// Applies `function` over recycled arguments. `process` holds four numeric
// vectors; the law is rebuilt only where they vary.
template <typename Apply>
Rcpp::NumericVector over_laws(const Rcpp::NumericVector& x,
                              const Rcpp::List& process, double count,
                              Method method, Apply function) {
  const std::array<Rcpp::NumericVector, 4> columns = {
      process["ratio"], process["cv_x"], process["cv_y"], process["rho"]};
  const bool varies = std::any_of(columns.begin(), columns.end(),
                                  [](const auto& c) { return c.size() > 1; });
  const auto size = static_cast<R_xlen_t>(count);
  Rcpp::NumericVector result(Rcpp::no_init(size));
  double* out = result.begin();
  const double* values = x.begin();
  const R_xlen_t value_count = x.size();
  std::optional<RatioLaw> law;
  double missing = 0;
  for (R_xlen_t i = 0, at = 0; i < size; ++i) {
    if (i == 0 || varies) {
      const auto get = [&](int k) { return columns[k][i % columns[k].size()]; };
      law.emplace(Process{get(0), get(1), get(2), get(3)}, method);
      // Adding passes an NA on as NA and a NaN as NaN.
      missing = get(0) + get(1) + get(2) + get(3);
    }
    const double value = values[at];
    out[i] = std::isnan(value) || std::isnan(missing) ? value + missing
                                                      : function(*law, value);
    if (++at == value_count) at = 0;
    if (i % 16384 == 16383) Rcpp::checkUserInterrupt();
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_density(const Rcpp::NumericVector& x,
                                 const Rcpp::List& process, double count,
                                 const std::string& method, bool as_log) {
  return over_laws(x, process, count, as_method(method),
                   [as_log](const RatioLaw& law, double z) {
                     return as_log ? law.log_density(z) : law.density(z);
                   });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_probability(const Rcpp::NumericVector& q,
                                     const Rcpp::List& process, double count,
                                     const std::string& method, bool lower_tail,
                                     bool as_log) {
  return over_laws(q, process, count, as_method(method),
                   [=](const RatioLaw& law, double z) {
                     return law.probability(z, lower_tail, as_log);
                   });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_quantile(const Rcpp::NumericVector& p,
                                  const Rcpp::List& process, double count,
                                  const std::string& method, bool lower_tail,
                                  bool as_log) {
  return over_laws(p, process, count, as_method(method),
                   [=](const RatioLaw& law, double chance) {
                     return law.quantile(chance, lower_tail, as_log);
                   });
}

// [[Rcpp::export]]
Rcpp::NumericVector core_draw(const Rcpp::List& process, double count) {
  return over_laws(Rcpp::NumericVector(1), process, count, Method::exact,
                   [](const RatioLaw& law, double /*unused*/) {
                     return law.draw(norm_rand);
                   });
}
