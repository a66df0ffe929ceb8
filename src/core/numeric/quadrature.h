// Rules for numerical integration.
#pragma once

#include <functional>
#include <vector>

namespace ratiochart {

// Nodes and weights, in increasing order.
struct QuadratureRule {
  std::vector<double> nodes;
  std::vector<double> weights;
  // For interpolating between Legendre nodes (Wang and Xiang 2012).
  std::vector<double> barycentric{};
};

// On [0, 1]. Each rule is computed once and kept.
const QuadratureRule& gauss_legendre(int count);

// For the mean of a function of a standard normal value.
const QuadratureRule& gauss_hermite(int count);

// Gauss-Legendre rules side by side on [0, 1], for a function with kinks.
class PanelRule {
 public:
  // About `count` nodes in all. `kinks` lie strictly between 0 and 1. With
  // `roots`, the function may hold the square root of the distance to the next
  // kink, and a kernel that of the distance from its start.
  PanelRule(std::vector<double> kinks, int count, bool roots = false);

  const std::vector<double>& nodes() const { return nodes_; }
  // For the whole of [0, 1], without `roots`.
  const std::vector<double>& weights() const { return weights_; }

  // Sets the weights with which the values at the nodes give the function's
  // integral against a kernel, from `from` to `to`. `kernel` replaces points by
  // its values there. A panel that is cut is interpolated.
  void weigh(double from, double to,
             const std::function<void(double*, int)>& kernel,
             double* weights) const;

 private:
  void weigh_roots(std::size_t panel, double from, double to,
                   const std::function<void(double*, int)>& kernel,
                   double* weights) const;

  bool roots_;
  std::vector<double> edges_;
  std::vector<const QuadratureRule*> rules_;
  std::vector<double> nodes_;
  std::vector<double> weights_;
};

// The integral of a positive function from the first break to the last, to a
// relative `tolerance`. Put a break wherever the function may change quickly.
double integrate(const std::function<double(double)>& function,
                 const std::vector<double>& breaks, double tolerance = 1e-8);

}  // namespace ratiochart
