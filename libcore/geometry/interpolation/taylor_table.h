#pragma once

#include <optional>

#include "geometry/bodies/body.h"
#include "geometry/interpolation/fourier.h"
#include "rules/differences.h"

namespace zq {

/// The Taylor coefficients of a surface in index coordinates, with the v direction done.
///
/// At node (i, j), coordinate c's coefficient of u^a v^b is the sum over k of
/// entries(j, b, c)[k] times the a-th Taylor coefficient at i of the basis function k. On a
/// periodic grid the basis is cos(n t), sin(n t) for n = 0, ..., modes() - 1, without the modes
/// that are only round-off. On an open patch it is the Lagrange basis of the grid columns.
class TaylorTable {
 public:
  TaylorTable(const Body& body, int degree);

  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] const double* entries(Index j, int b, int c) const {
    return &entries_[start(j, b, c)];
  }

  [[nodiscard]] Index modes() const { return width_ / 2; }
  /// e^(2 pi i k / nu) for k < nu; periodic grids only.
  [[nodiscard]] const Field& roots() const { return roots_; }
  /// Open patches only.
  [[nodiscard]] const std::optional<OpenDifferences>& differences() const { return differences_; }

 private:
  [[nodiscard]] Index start(Index j, int b, int c) const {
    return ((j * (degree_ + 1) + b) * 3 + c) * width_;
  }
  void fill_periodic(const Body& body);
  void fill_mode(Index n, int c, const Field& spectrum, Fourier& fourier);
  void fill_open(const Body& body);

  int degree_;
  Index width_ = 0;
  std::vector<double> entries_;
  Field roots_;
  std::optional<OpenDifferences> differences_;
};

}  // namespace zq
