#pragma once

#include "support/types.h"

namespace zq {

/// Sums the Mueller matrices of amplitudes that do not interfere, with Bohren and Huffman's Stokes
/// parameters.
class MuellerSum {
 public:
  /// For each scattered helicity in turn, those of the incident ones; 1 comes before -1. Both take
  /// the unit vectors of WaveBasis, in the scattering plane. Sound has only the first.
  using Amplitudes = std::array<Complex, 4>;

  void add(double weight, const Amplitudes& amplitudes);
  void add(const MuellerSum& other);

  /// For sound the one number s11, and for light the 16 by rows.
  [[nodiscard]] Field elements(bool light) const;

 private:
  /// Of each amplitude with the conjugate of each.
  std::array<Amplitudes, 4> products_{};
};

}  // namespace zq
