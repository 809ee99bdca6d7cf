#include "physics/scattering/t_matrix.h"

#include "support/fields.h"

namespace zq {

Complex TMatrix::at(Index scattered, Index incident) const {
  const WaveBasis& basis = waves_->basis();
  const WaveBasis::Mode& row = waves_->modes()[scattered];
  const WaveBasis::Mode& column = waves_->modes()[incident];
  if (!waves_->couples(row.order, column.order)) return 0;
  if (column.degree <= waves_->solved())
    return harmonics_.row(scattered)[waves_->column_of(incident)];
  if (row.degree > waves_->solved()) return 0;
  const auto reversed = [&](const WaveBasis::Mode& mode) {
    return basis.place_of({mode.degree, -mode.order, mode.helicity});
  };
  const Index parity =
      row.order + column.order + (basis.dimension == 3 ? row.degree + column.degree : 0);
  return (parity % 2 == 0 ? 1.0 : -1.0) *
         harmonics_.row(reversed(column))[waves_->column_of(reversed(row))];
}

double TMatrix::square_of(Index degree, Range columns) const {
  double sum = 0;
  for (Index row = waves_->basis().size_at(degree - 1); row < waves_->basis().size_at(degree);
       ++row) {
    for (Index c = columns.first; c < columns.last; ++c) sum += std::norm(harmonics_.row(row)[c]);
  }
  return sum;
}

double TMatrix::share_beyond(Index degree) const {
  double sum = 0;
  while (++degree <= waves_->basis().degree) sum += square_of(degree, {0, harmonics_.count});
  return sum == 0 ? 0 : std::sqrt(sum) / largest_size(harmonics_.values);
}

Index TMatrix::degree_for(double share) const {
  const double allowed = std::pow(share * largest_size(harmonics_.values), 2);
  Index degree = waves_->basis().degree;
  for (double sum = 0; degree > 1; --degree) {
    sum += square_of(degree, {0, harmonics_.count});
    if (sum > allowed) break;
  }
  return degree;
}

// The probe has the norm of each degree's missing entries. At worst they lie on the diagonal, and
// add up straight ahead.
double TMatrix::unsolved_beyond(Index degree) const {
  const WaveBasis& basis = waves_->basis();
  double sum = 0;
  while (++degree <= basis.degree) {
    sum += std::sqrt(static_cast<double>(basis.size_at(degree) - basis.size_at(degree - 1)) *
                     square_of(degree, {harmonics_.count - 1, harmonics_.count}));
  }
  return sum / basis.of_all_waves();
}

Columns TMatrix::entries(Index degree) const {
  const WaveBasis& basis = waves_->basis();
  const Index size = basis.size_at(degree);
  const bool flat = basis.dimension == 2;
  const Complex factor = flat ? std::polar(std::sqrt(wavenumber_ / (8 * kPi)), kPi / 4)
                              : Complex(0, wavenumber_ / (4 * kPi));
  const auto power = [&](Index mode) {
    return flat ? waves_->modes()[mode].order : waves_->modes()[mode].degree;
  };
  Columns all = Columns::zeros(size, size);
  for (Index row = 0; row < size; ++row) {
    for (Index column = 0; column < size; ++column)
      all.row(row)[column] = factor * quarter_turns(power(row) - power(column)) * at(row, column);
  }
  for (Index block = 0; basis.light && block < size * size / 4; ++block) {
    Complex* const upper = all.row(block / (size / 2) * 2) + block % (size / 2) * 2;
    Complex* const lower = upper + size;
    const std::array sums{upper[0] + lower[0], upper[1] + lower[1]};
    const std::array differences{upper[0] - lower[0], upper[1] - lower[1]};
    upper[0] = (sums[0] + sums[1]) / 2.0;
    upper[1] = (sums[0] - sums[1]) / 2.0;
    lower[0] = (differences[0] + differences[1]) / 2.0;
    lower[1] = (differences[0] - differences[1]) / 2.0;
  }
  return all;
}

}  // namespace zq
