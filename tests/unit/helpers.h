#pragma once

#include <doctest/doctest.h>

#include <random>
#include <string>

#include "formats/json/record.h"
#include "geometry/shapes/catalogue.h"
#include "operators/corrected_sum.h"
#include "solve/problem.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq::test {

/// The records of a file in tests/data.
std::vector<Record> reference(const std::string& name);

/// max |computed - exact| / max |exact|; NaN if the lengths differ.
double mismatch(const Field& computed, const Field& exact);

template <class A, class B>
double mismatch(const std::vector<A>& computed, const std::vector<B>& exact) {
  const auto field = [](const auto& values) {
    Field result;
    result.reserve(values.size());
    for (const auto& value : values)
      result.emplace_back(static_cast<Complex>(ExtendedComplex(value)));
    return result;
  };
  return mismatch(field(computed), field(exact));
}

inline double mismatch(Complex computed, Complex exact) {
  return mismatch(Field{computed}, Field{exact});
}

/// A generator that gives the same numbers on every run.
class Random {
 public:
  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(bits_() >> 11) * 0x1p-53;
  }
  Field field(Index size, bool complex);
  /// A form with a cell aspect of up to `aspect`, and any shear up to 1.
  Form form(double aspect);

 private:
  std::mt19937_64 bits_{2023};  // NOLINT(cert-msc32-c,cert-msc51-cpp)
};

inline KernelParameters waves(Complex wavenumber) { return {wavenumber, {}, {}, {}}; }

/// A kernel whose parameters are ignored where it has no use for them.
Kernel kernel(const std::string& name, int dimension, const KernelParameters& parameters = {});

Body shape(const std::string& name, Size size, const ShapeParameters& parameters = {});

/// A smooth closed curve without any symmetry, `scale` times unit size, as points alone.
Body lopsided_curve(Index nodes, double scale = 1, bool clockwise = false);

/// The errors of Green's identities at some nodes, for a fixed rule.
std::vector<double> identity_residuals(const Boundary& boundary, const Problem& problem,
                                       const PointSources& sources,
                                       const OperatorSettings& settings,
                                       const std::vector<Index>& nodes);

/// The message of the InputError that `work` throws, or "" if it throws none.
std::string refusal(const std::function<void()>& work);

inline bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// Runs `work` once for each instruction set that the machine has, the best first.
void for_each_instruction_set(const std::function<void()>& work);

}  // namespace zq::test
