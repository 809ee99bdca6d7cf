// Epstein's sum on batches of random lattices, each with its own exponent, shift and phase.
#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "bench.h"
#include "support/shared_library.h"
#include "zeta/lattice_zeta.h"

namespace zq::bench {
namespace {

struct LatticeCase {
  double s = 0;
  std::vector<double> basis{};
  std::vector<double> shift{};
  std::vector<double> phase{};

  [[nodiscard]] LatticeZeta zeta(Complex exponent) const {
    return lattice_zeta(BravaisLattice(basis), {exponent, shift, phase});
  }
};

std::vector<LatticeCase> drawn_lattices(int dimension, int count) {
  std::mt19937 bits(dimension);
  const auto between = [&](double least, double most) {
    return std::uniform_real_distribution(least, most)(bits);
  };
  std::vector<LatticeCase> cases(count);
  for (LatticeCase& each : cases) {
    each.s = between(-6, 12);
    for (int k = 0; k < dimension * dimension; ++k)
      each.basis.push_back(k % (dimension + 1) == 0 ? between(0.7, 1.5) : between(-0.2, 0.2));
    for (int k = 0; k < dimension; ++k) {
      each.shift.push_back(between(-1, 1));
      each.phase.push_back(between(-1, 1));
    }
  }
  return cases;
}

/// C's double complex is returned as two doubles are.
struct PeerValue {
  double real;
  double imaginary;
};
using PeerSum = PeerValue (*)(double, unsigned, const double*, const double*, const double*);

// The peer takes the vectors as columns.
void compare_with_peer(PeerSum peer, std::vector<LatticeCase> cases, const Field& exact,
                       double own_seconds) {
  const std::size_t d = cases[0].shift.size();
  for (LatticeCase& each : cases) {
    for (std::size_t k = 0; k < d * d; ++k) {
      if (k / d < k % d) std::swap(each.basis[k], each.basis[k % d * d + k / d]);
    }
  }
  double error = 0;
  const double time = seconds(1, 3, [&] {
    for (std::size_t k = 0; k < cases.size(); ++k) {
      const LatticeCase& each = cases[k];
      const PeerValue value = peer(each.s, static_cast<unsigned>(d), each.basis.data(),
                                   each.shift.data(), each.phase.data());
      error = std::max(error, std::abs(Complex(value.real, value.imaginary) / exact[k] - 1.0));
    }
  });
  report("  EpsteinLib", 1e6 * time / static_cast<double>(cases.size()), "us");
  report("  its largest relative error", error, "");
  report("  its time over ours", time / own_seconds, "times");
}

}  // namespace

void lattices() {
  const char* const file = std::getenv("ZETAQUAD_EPSTEINLIB");
  const auto peer = reinterpret_cast<PeerSum>(
      file != nullptr ? SharedLibrary(file).require("epsteinZeta") : nullptr);
  for (const auto& [dimension, count] : {std::pair(1, 20000), {2, 20000}, {3, 2000}, {4, 200}}) {
    const std::vector<LatticeCase> cases = drawn_lattices(dimension, count);
    std::vector<LatticeZeta> found(count);
    const double time = seconds(1, 3, [&] {
      std::ranges::transform(cases, found.begin(),
                             [](const LatticeCase& each) { return each.zeta(each.s); });
    });
    report(fmt::format("a sum with a shift and a phase, in {} dimension(s)", dimension),
           1e6 * time / count, "us");
    Field exact;
    double error = 0;
    double beyond = 0;
    for (const LatticeCase& each : cases) {
      const LatticeZeta& own = found[exact.size()];
      // A complex exponent is summed in extended precision.
      exact.push_back(each.zeta({each.s, 1e-30}).value);
      error = std::max(error, std::abs(own.value / exact.back() - 1.0));
      beyond = std::max(beyond, std::abs(own.value - exact.back()) / own.error);
    }
    report("  its largest relative error", error, "");
    report("  the largest error over its estimate", beyond, "");
    if (peer != nullptr) compare_with_peer(peer, cases, exact, time);
  }
}

}  // namespace zq::bench
