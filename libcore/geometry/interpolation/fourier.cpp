#include "geometry/interpolation/fourier.h"

#include <unsupported/Eigen/FFT>

namespace zq {
namespace {

bool has_only_factors(Index n, std::initializer_list<Index> primes) {
  for (const Index prime : primes) {
    while (n % prime == 0) n /= prime;
  }
  return n == 1;
}

}  // namespace

Index quick_length(Index n) {
  while (!has_only_factors(n, {2, 3, 5})) ++n;
  return n;
}

// Eigen's transform costs n p for a prime factor p, so other lengths go through Bluestein's
// convolution with a chirp.
struct Fourier::Plan {
  Eigen::FFT<double> fft;
  Field scratch;
  Field chirp;
  Field filter;

  void forward_by_library(Field& values) {
    scratch.resize(values.size());
    // The library keeps a table for each length. Short ones stay with the thread, since making one
    // takes longer than the few transforms of a small body.
    constexpr Index kLongestKept = 4096;
    thread_local Eigen::FFT<double> kept;
    (std::ssize(values) <= kLongestKept ? kept : fft)
        .fwd(scratch.data(), values.data(), std::ssize(values));
    values.swap(scratch);
  }

  void forward(Field& values) {
    const std::size_t n = values.size();
    if (n == 1) return;
    if (chirp.empty()) return forward_by_library(values);
    for (std::size_t k = 0; k < n; ++k) values[k] *= chirp[k];
    values.resize(filter.size());
    forward_by_library(values);
    for (std::size_t k = 0; k < filter.size(); ++k) values[k] = std::conj(values[k] * filter[k]);
    forward_by_library(values);
    values.resize(n);
    for (std::size_t k = 0; k < n; ++k) values[k] = std::conj(values[k]) * chirp[k];
  }
};

Fourier::Fourier(Index n) : plan_(std::make_unique<Plan>()) {
  if (has_only_factors(n, {2, 3, 5, 7, 11, 13})) return;
  const auto padded = quick_length(2 * n - 1);
  plan_->filter.resize(padded);
  for (Index k = 0; k < n; ++k) {
    const auto turns = static_cast<double>(frequency(k * k % (2 * n), 2 * n));
    plan_->chirp.push_back(std::polar(1.0, -kPi * turns / static_cast<double>(n)));
    plan_->filter[k] = plan_->filter[wrap(-k, padded)] =
        std::conj(plan_->chirp[k]) / static_cast<double>(padded);
  }
  plan_->forward_by_library(plan_->filter);
}

Fourier::~Fourier() = default;

void Fourier::analyse(Field& values) {
  plan_->forward(values);
  for (Complex& value : values) value /= static_cast<double>(values.size());
}

void Fourier::synthesise(Field& coefficients) {
  for (Complex& value : coefficients) value = std::conj(value);
  plan_->forward(coefficients);
  for (Complex& value : coefficients) value = std::conj(value);
}

}  // namespace zq
