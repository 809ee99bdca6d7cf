#pragma once

#include "support/vectors.h"

// Every kernel with a fast sum is made of a few scalar potentials, its channels. Each is the
// potential of charges q and dipoles p under the Green's function G of the medium,
//
//   psi(x) = sum over y of (q + p . grad_y) G(x - y).
//
// An emitter turns a source's strength into charges and dipoles. A receiver turns the channels'
// values and gradients at a target into the kernel's result. The sum knows nothing else.
namespace zq {

/// One channel's charge and dipole, or its value and gradient.
struct Jet {
  Complex value = 0;
  std::array<Complex, 3> vector{};
};

inline constexpr int kMostChannels = 4;
using ChannelJets = std::array<Jet, kMostChannels>;
/// A strength or a result; a scalar takes the first place.
using Components = std::array<Complex, 3>;

inline Components as_complex(const Vec3& a) { return {a[0], a[1], a[2]}; }
inline Components cross(const Vec3& a, const Components& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// A source or a target, in its medium.
struct Site {
  /// From an origin that all sources and targets share.
  Vec3 point{};
  Vec3 normal{};
  Complex wavenumber = 0;
  double viscosity = 1;
};

struct Emitter {
  int channels = 1;
  bool dipoles = false;
  /// Adds to the channels.
  void (*emit)(const Site&, const Components& strength, ChannelJets&) = nullptr;
  /// Whether some channel holds moments about the origin.
  bool moments = false;
};

struct Receiver {
  bool gradients = false;
  Components (*receive)(const Site&, const ChannelJets&) = nullptr;
};

struct Channels {
  const Emitter* emitter = nullptr;
  const Receiver* receiver = nullptr;
};

namespace kernels {

extern const Emitter kCharges;
/// Along the normal.
extern const Emitter kDipoles;
extern const Receiver kValue;
extern const Receiver kNormalSlope;
extern const Receiver kGradient;

/// After Tornberg and Greengard, a Stokes flow takes four harmonic channels:
///   u = (psi_1, psi_2, psi_3) - sum over j of x_j grad psi_j + grad psi_4.
extern const Emitter kStokeslets;
extern const Emitter kStresslets;
extern const Receiver kVelocity;

/// The three channels of A = S[J], and with the charges also div A.
extern const Emitter kCurrents;
extern const Emitter kCurrentsAndCharges;
/// curl A, n x curl A, and n x (i / k) (k^2 A + grad div A).
extern const Receiver kCurl;
extern const Receiver kTangentialCurl;
extern const Receiver kTangentialElectric;

/// A channel for each component of curl S[n x F] - grad S[n . F].
extern const Emitter kBoundaryFields;
extern const Receiver kThreeValues;

}  // namespace kernels
}  // namespace zq
