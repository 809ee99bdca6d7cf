#include "solve/gmres.h"

#include <Eigen/Core>
#include <Eigen/Jacobi>
#include <algorithm>
#include <optional>

#include "support/progress.h"
#include "support/threads.h"

#include <fmt/format.h>

// Eigen 3.4's own GMRES takes up to a quarter more iterations on complex systems, and claims its
// whole basis at the start; the benchmark `gmres` measures that.
namespace zq {
namespace {

using Vector = Eigen::VectorXcd;

Eigen::Map<const Vector> view(const Field& field) { return {field.data(), std::ssize(field)}; }
Eigen::Map<Vector> view(Field& field) { return {field.data(), std::ssize(field)}; }

Eigen::Map<Eigen::VectorXd> numbers(Field& field) {
  return {reinterpret_cast<double*>(field.data()), 2 * std::ssize(field)};
}

/// Takes from `next` its part along a unit vector, and returns that part's size. Eigen's complex
/// products take several times as long under GCC 12.
Complex take_part(const Field& unit, Field& next) {
  const auto* const u = reinterpret_cast<const double*>(unit.data());
  auto* const x = reinterpret_cast<double*>(next.data());
  const Index count = 2 * std::ssize(next);
  std::array<double, 4> straight{};
  std::array<double, 4> crossed{};
  const auto add = [&](Index k, int place) {
    for (const int part : {0, 1}) {
      straight[place + part] += u[k + part] * x[k + part];
      crossed[place + part] += u[k + part] * x[k + 1 - part];
    }
  };
  for (Index k = 0; k + 2 < count; k += 4) {
    add(k, 0);
    add(k + 2, 2);
  }
  if (count % 4 != 0) add(count - 2, 0);
  const double real = straight[0] + straight[1] + straight[2] + straight[3];
  const double imaginary = crossed[0] - crossed[1] + crossed[2] - crossed[3];
#pragma omp simd
  for (Index k = 0; k < count; k += 2) {
    x[k] -= real * u[k] - imaginary * u[k + 1];
    x[k + 1] -= real * u[k + 1] + imaginary * u[k];
  }
  return {real, imaginary};
}

/// The Arnoldi process with modified Gram-Schmidt, and the QR factors of its Hessenberg matrix.
class Krylov {
 public:
  Krylov(Field start, double norm, bool real)
      : real_(real), size_(std::ssize(start)), projected_{norm} {
    start = packed(std::move(start));
    numbers(start) /= norm;
    basis_.push_back(std::move(start));
  }

  [[nodiscard]] Index size() const { return std::ssize(columns_); }
  [[nodiscard]] double residual() const { return std::abs(projected_.back()); }

  [[nodiscard]] Field last() const { return unpacked(basis_.back()); }

  /// Takes the image of last(). Returns false, and adds nothing, if the map is singular on the
  /// space.
  bool extend(Field next) {
    next = packed(std::move(next));
    const Index k = size();
    Vector column(k + 2);
    for (Index i = 0; i <= k; ++i) {
      if (real_) {
        column[i] = numbers(basis_[i]).dot(numbers(next));
        numbers(next) -= column[i].real() * numbers(basis_[i]);
      } else {
        column[i] = take_part(basis_[i], next);
      }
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

  [[nodiscard]] Field minimiser() const {
    Field solution(basis_[0].size());
    Vector remainder = view(projected_);
    for (Index k = size() - 1; k >= 0; --k) {
      const Complex coefficient = remainder[k] / columns_[k][k];
      remainder.head(k) -= coefficient * columns_[k].head(k);
      view(solution) += coefficient * view(basis_[k]);
    }
    return unpacked(solution);
  }

 private:
  /// A real vector takes half the memory, with two of its numbers in each place.
  [[nodiscard]] Field packed(Field field) const {
    if (!real_) return field;
    Field half(ceil_div(size_, 2));
    for (Index k = 0; k < size_; ++k) numbers(half)[k] = field[k].real();
    return half;
  }
  [[nodiscard]] Field unpacked(Field field) const {
    return real_ ? Field(numbers(field).begin(), numbers(field).begin() + size_) : field;
  }

  bool real_;
  Index size_;
  Field projected_;
  std::vector<Field> basis_;
  std::vector<Vector> columns_;
  std::vector<Eigen::JacobiRotation<Complex>> rotations_;
};

}  // namespace

std::vector<double> norms_of(const Columns& columns) {
  std::vector<double> largest = columns.largest_sizes();
  const std::vector<double> factors = reciprocals(largest);
  std::vector<double> squares(columns.count);
  for (Index k = 0, end = columns.rows(); k < end; ++k) {
    for (Index c = 0; c < columns.count; ++c) {
      const Complex value = factors[c] * columns.row(k)[c];
      squares[c] += value.real() * value.real() + value.imag() * value.imag();
    }
  }
  for (Index c = 0; c < columns.count; ++c) largest[c] *= std::sqrt(squares[c]);
  return largest;
}

GmresCycle gmres(const std::function<Columns(const Columns&)>& apply, const Columns& right_sides,
                 const std::vector<double>& allowed, int most_iterations, bool real_map) {
  constexpr Index kMostNumbers = Index{1} << 27;
  constexpr Index kShortestCycle = 20;
  const Index most =
      std::min({Index{most_iterations}, right_sides.rows(),
                std::max(kMostNumbers / std::ssize(right_sides.values), kShortestCycle)});
  const std::vector<double> norms = norms_of(right_sides);
  std::vector<std::optional<Krylov>> spaces(right_sides.count);
  std::vector<Index> active;
  for (Index c = 0; c < right_sides.count; ++c) {
    if (!(norms[c] > allowed[c])) continue;
    Field start = right_sides.column(c);
    const bool real = real_map && is_real(start);
    spaces[c].emplace(std::move(start), norms[c], real);
    active.push_back(c);
  }
  GmresCycle cycle{Columns::zeros(right_sides.rows(), right_sides.count)};
  Progress progress("GMRES", 1);
  for (; !active.empty() && cycle.iterations < most; ++cycle.iterations) {
    std::vector<Field> lasts;
    lasts.reserve(active.size());
    for (const Index c : active) lasts.push_back(spaces[c]->last());
    const Columns images = apply(Columns::of(lasts));
    parallel_for(std::ssize(active), [&](Index k) {
      Krylov& space = *spaces[active[k]];
      if (!space.extend(images.column(k)) || !(space.residual() > allowed[active[k]]))
        active[k] = -1;
    });
    std::erase(active, -1);
    if (active.empty()) continue;
    const double left = spaces[active[0]]->residual() / norms[active[0]];
    progress.show(std::log(left) / std::log(allowed[active[0]] / norms[active[0]]),
                  fmt::format("iteration {}, residual {:.1e}", cycle.iterations + 1, left));
  }
  cycle.cut_short = !active.empty();
  parallel_for(right_sides.count, [&](Index c) {
    if (spaces[c]) cycle.solution.set_columns(c, spaces[c]->minimiser());
  });
  return cycle;
}

}  // namespace zq
