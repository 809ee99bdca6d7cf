#include "zeta/wigner.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "support/error.h"
#include "support/limits.h"
#include "zeta/polynomial_sums.h"

namespace zq {
namespace {

void check(const WignerKey& key) {
  if (key.degree < 0 || key.degree > limits::kWignerDegree) {
    throw InputError("degree {} is outside 0 to {}", key.degree, limits::kWignerDegree);
  }
  if (!(std::abs(key.s) <= limits::kWignerExponent)) {
    throw InputError("s = {} is outside the domain |s| <= {:g}", key.s, limits::kWignerExponent);
  }
  if (key.at_pole()) {
    throw InputError("s = {} is the pole of the limits of degree {}; s - degree must not be 2",
                     key.s, key.degree);
  }
}

Extended homogeneity(const WignerKey& key) { return Extended(key.degree) - key.s; }

template <class Rounded, class Scalar>
std::vector<Rounded> round_list(std::span<const Scalar> values) {
  Extended largest = 0;
  for (const Scalar& value : values) {
    const Extended size = std::abs(value);
    if (!(size <= std::numeric_limits<double>::max())) {
      throw NotReached("the result overflows double precision; rescale the form");
    }
    largest = std::max(largest, size);
  }
  if (largest > 0 && largest < std::numeric_limits<double>::min()) refuse_underflow();
  std::vector<Rounded> rounded;
  rounded.reserve(values.size());
  for (const Scalar& value : values) rounded.push_back(Rounded(value) + Rounded(0));  // no -0
  return rounded;
}

}  // namespace

std::vector<WignerLimits> wigner_limits(const Lattice& lattice,
                                        const std::vector<WignerKey>& keys) {
  std::map<Extended, SumRequest> requests;
  for (const WignerKey& key : keys) {
    check(key);
    if (key.degree % 2 != 0) continue;
    const SumRequest first{key.degree, key.s, {}, std::nullopt};
    requests.try_emplace(homogeneity(key), first).first->second.degrees.push_back(key.degree);
  }
  std::map<Extended, PolynomialSums> sums;
  for (const auto& [shared, request] : requests) sums[shared] = polynomial_sums(lattice, request);

  std::vector<WignerLimits> results;
  for (const WignerKey& key : keys) {
    results.push_back({key, std::vector<Extended>(key.degree + 1)});
    if (key.degree % 2 != 0) continue;
    const Extended scale = std::pow(lattice.area(), Extended(-key.s) / 2);
    if (scale == 0) refuse_underflow();
    const std::vector<ExtendedComplex>& list = sums[homogeneity(key)].monomials[key.degree / 2];
    for (int l = 0; l <= key.degree; ++l) results.back().limits[l] = scale * list[l].real();
  }
  return results;
}

void refuse_underflow() {
  throw NotReached("the result underflows double precision; rescale the form");
}

std::vector<double> to_double(std::span<const Extended> values) {
  return round_list<double>(values);
}

std::vector<Complex> to_double(std::span<const ExtendedComplex> values) {
  return round_list<Complex>(values);
}

}  // namespace zq
