#include "solve/gmres.h"

#include <Eigen/Core>
#include <Eigen/Jacobi>
#include <algorithm>

#include "support/error.h"
#include "support/progress.h"

// Eigen 3.4's own GMRES takes up to a quarter more iterations on complex systems, and claims its
// whole basis at the start; the benchmark `solver` measures that.
namespace zq {
namespace {

using Vector = Eigen::VectorXcd;

Eigen::Map<const Vector> view(const Field& field) { return {field.data(), std::ssize(field)}; }
Eigen::Map<Vector> view(Field& field) { return {field.data(), std::ssize(field)}; }

/// The Arnoldi process with modified Gram-Schmidt, and the QR factors of its Hessenberg matrix.
class Krylov {
 public:
  explicit Krylov(Field start) : projected_{view(start).norm()} {
    view(start) /= projected_[0].real();
    basis_.push_back(std::move(start));
  }

  [[nodiscard]] Index size() const { return std::ssize(columns_); }
  [[nodiscard]] double residual() const { return std::abs(projected_.back()); }

  /// Returns false, and adds nothing, if the map is singular on the space.
  bool extend(const Operator& apply) {
    const Index k = size();
    Field next = apply(basis_.back());
    Vector column(k + 2);
    for (Index i = 0; i <= k; ++i) {
      column[i] = view(basis_[i]).dot(view(next));
      view(next) -= column[i] * view(basis_[i]);
    }
    const double norm = view(next).norm();
    column[k + 1] = norm;
    for (Index i = 0; i < k; ++i) column.applyOnTheLeft(i, i + 1, rotations_[i].adjoint());
    if (!(column.tail(2).norm() > 0)) return false;

    rotations_.emplace_back().makeGivens(column[k], column[k + 1]);
    column.applyOnTheLeft(k, k + 1, rotations_[k].adjoint());
    projected_.emplace_back(0);
    view(projected_).applyOnTheLeft(k, k + 1, rotations_[k].adjoint());
    columns_.push_back(std::move(column));
    if (norm > 0) view(next) *= 1 / norm;
    basis_.push_back(std::move(next));
    return true;
  }

  void add_minimiser(Field& solution) const {
    Vector remainder = view(projected_);
    for (Index k = size() - 1; k >= 0; --k) {
      const Complex coefficient = remainder[k] / columns_[k][k];
      remainder.head(k) -= coefficient * columns_[k].head(k);
      view(solution) += coefficient * view(basis_[k]);
    }
  }

 private:
  Field projected_;
  std::vector<Field> basis_;
  std::vector<Vector> columns_;
  std::vector<Eigen::JacobiRotation<Complex>> rotations_;
};

}  // namespace

GmresResult gmres(const Operator& apply, const Field& right_side, const GmresSettings& settings) {
  GmresResult result{Field(right_side.size()), 0, 0};
  const double scale = view(right_side).stableNorm();
  if (scale == 0) return result;
  const Index restart = std::min(std::ssize(right_side),
                                 std::max<Index>((Index{1} << 27) / std::ssize(right_side), 20));

  Progress progress("GMRES", 1);
  Field residual = right_side;
  view(residual) *= 1 / scale;
  const Field unit_side = residual;
  for (;;) {
    Krylov krylov(residual);
    bool singular = false;
    do {
      singular = !krylov.extend(apply);
      ++result.iterations;
      progress.show(
          std::log(krylov.residual()) / std::log(settings.tolerance),
          fmt::format("iteration {}, residual {:.1e}", result.iterations, krylov.residual()));
    } while (!singular && krylov.residual() > settings.tolerance && krylov.size() < restart &&
             result.iterations < settings.max_iterations);
    krylov.add_minimiser(result.solution);
    // The estimate is checked, since it keeps falling on a singular system where the truth does
    // not.
    view(residual) = view(unit_side) - view(apply(result.solution));
    result.residual = view(residual).norm();
    if (result.residual <= settings.tolerance) break;
    if (singular || result.iterations >= settings.max_iterations) {
      throw NotReached(
          "GMRES did not converge: the residual is {:.1e} after {} iterations, above the tolerance "
          "{:g}; raise {} or {}, or try another {}",
          result.residual, result.iterations, settings.tolerance, Setting::max_iterations,
          Setting::tolerance, Setting::formulation);
    }
  }
  view(result.solution) *= scale;
  return result;
}

}  // namespace zq
