#include "physics/scattering/wave_patterns.h"

#include "physics/scattering/mueller.h"

namespace zq {

WavePatterns::WavePatterns(const Problem& problem, int dimension,
                           const std::vector<Rotation>& frames, const std::vector<double>& angles)
    : optics_(problem, dimension),
      light_(problem.pde == Pde::maxwell),
      helicities_(light_ ? 2 : 1),
      angles_(angles) {
  for (const Rotation& frame : frames) bases_.push_back({.light = light_, .frame = frame});
}

PlaneWaves WavePatterns::waves() const {
  PlaneWaves all;
  for (const WaveBasis& basis : bases_) {
    for (const int helicity : basis.helicities()) {
      all.directions.push_back(basis.frame[2]);
      if (light_) all.amplitudes.push_back(basis.unit_vector({}, helicity));
    }
  }
  return all;
}

Request WavePatterns::request() const {
  return {.quantity = Request::Quantity::far_field,
          .of_far_field = [this](const FarField& field,
                                 Index first) { return amplitudes_of(field, first); },
          .derived = [this](const Columns& amplitudes,
                            Budgets& budgets) { return matrices_of(amplitudes, budgets); }};
}

// The solve aims at an amplitude's share in the error of a square.
Evaluation WavePatterns::amplitudes_of(const FarField& field, Index first) const {
  const Index count = std::ssize(angles_);
  Evaluation found{Columns::zeros(count * helicities_, field.columns()), {}};
  for (Index c = 0; c < field.columns(); ++c) {
    const WaveBasis& basis = bases_[(first + c) / helicities_];
    Vectors directions;
    for (const double angle : angles_)
      directions.push_back(std::sin(angle) * basis.frame[0] + std::cos(angle) * basis.frame[2]);
    const Columns far = field.toward(directions, {c, c + 1});
    for (Index k = 0; k < count * helicities_; ++k) {
      const auto [angle, out] = std::div(k, helicities_);
      const Components along = basis.unit_vector({angles_[angle], 0}, basis.helicities()[out]);
      if (!light_) found.values.row(k)[c] = far.values[k];
      for (Index i = 0; light_ && i < 3; ++i)
        found.values.row(k)[c] += std::conj(along[i]) * far.values[3 * angle + i];
    }
  }
  found.budgets = field.with_budgets(found.values, {}).budgets;
  for (Budget& budget : found.budgets) {
    budget.size /= 2 * std::sqrt(helicities_);
    budget.nonzero = optics_.visible();
  }
  return found;
}

Columns WavePatterns::matrices_of(const Columns& amplitudes, Budgets& budgets) const {
  std::vector<Field> all(bases_.size());
  Budgets by_wave(bases_.size());
  for (Index wave = 0; wave < std::ssize(all); ++wave) {
    for (Index angle = 0; angle < std::ssize(angles_); ++angle) {
      MuellerSum::Amplitudes own{};
      for (Index k = 0; k < helicities_ * helicities_; ++k)
        own[k] = amplitudes.row(angle * helicities_ + k / 2)[wave * helicities_ + k % 2];
      MuellerSum sum;
      sum.add(optics_.mueller_scale(), own);
      append(all[wave], sum.elements(light_));
    }
    for (Index in = 0; in < helicities_; ++in)
      by_wave[wave].cover(budgets[wave * helicities_ + in]);
    optics_.scale_for_mueller(largest_size(all[wave]), by_wave[wave]);
  }
  budgets = std::move(by_wave);
  return Columns::of(all);
}

}  // namespace zq
