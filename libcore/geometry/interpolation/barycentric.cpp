#include "geometry/interpolation/barycentric.h"

#include <numeric>

#include "support/threads.h"

namespace zq {
namespace {

/// From 3 half-widths away, polynomials through Chebyshev points approach the kernel by the factor
/// 3 + sqrt(8) for each point, so that this many leave 4e-19.
constexpr double kHalfWidthsAway = 3;
constexpr Index kProxies = 24;
/// Smaller groups are summed as they are, since their proxies would save less than they cost.
constexpr Index kLeastGroup = 4 * kProxies;
/// So many columns of all rows stay in the cache.
constexpr Index kStripWidth = 128;

/// The Chebyshev points of the second kind on an interval.
std::array<double, kProxies> proxies_on(double middle, double half) {
  std::array<double, kProxies> places{};
  for (Index p = 0; p < kProxies; ++p)
    places[p] = middle - half * std::cos(kPi * static_cast<double>(p) / (kProxies - 1));
  return places;
}

/// Lagrange's polynomials on those points.
std::array<double, kProxies> shares_of(const std::array<double, kProxies>& places, double angle) {
  std::array<double, kProxies> shares{};
  if (const auto* const hit = std::ranges::find(places, angle); hit != places.end()) {
    shares[hit - places.begin()] = 1;
    return shares;
  }
  for (Index p = 0; p < kProxies; ++p)
    shares[p] = (p % 2 == 0 ? 1 : -1) * (p % (kProxies - 1) == 0 ? 0.5 : 1) / (angle - places[p]);
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= sum;
  return shares;
}

/// sums += the combination of rows that lie `stride` apart, over `count` columns.
void add_rows(const std::vector<double>& weights, const double* row, Index stride, Index count,
              double* sums) {
  Index j = 0;
  for (; j + 4 <= std::ssize(weights); j += 4, row += 4 * stride) {
    const std::array w{weights[j], weights[j + 1], weights[j + 2], weights[j + 3]};
#pragma omp simd
    for (Index i = 0; i < count; ++i) {
      sums[i] += (w[0] * row[i] + w[1] * row[i + stride]) +
                 (w[2] * row[i + 2 * stride] + w[3] * row[i + 3 * stride]);
    }
  }
  for (; j < std::ssize(weights); ++j, row += stride) {
    for (Index i = 0; i < count; ++i) sums[i] += weights[j] * row[i];
  }
}

}  // namespace

struct Barycentric::Builder {
  /// Adds the terms from a group of sources to some targets. Those that are too near for its
  /// proxies go on to its halves.
  void add(Range group, std::vector<Index> near) const {
    if (group.size() < kLeastGroup) {
      for (const Index k : near) {
        std::vector<double> terms(group.size());
        for (Index j = group.first; j < group.last; ++j)
          terms[j - group.first] = weights[j] * kernel(targets[k], sources[j]);
        result.from_sources_.push_back({k, group.first, std::move(terms)});
      }
      return;
    }
    const double half = (sources[group.last - 1] - sources[group.first]) / 2;
    const double middle = sources[group.first] + half;
    const std::array places = proxies_on(middle, half);
    const Index first = std::ssize(result.proxies_);
    const std::size_t distant = std::erase_if(near, [&](Index k) {
      if (std::abs(std::remainder(targets[k] - middle, 2 * kPi)) < kHalfWidthsAway * half)
        return false;
      std::vector<double> terms(kProxies);
      for (Index p = 0; p < kProxies; ++p) terms[p] = kernel(targets[k], places[p]);
      result.from_proxies_.push_back({k, first, std::move(terms)});
      return true;
    });
    if (distant > 0) add_proxies(group, places);
    const Index split = group.first + group.size() / 2;
    add({group.first, split}, near);
    add({split, group.last}, std::move(near));
  }

  void add_proxies(Range group, const std::array<double, kProxies>& places) const {
    const Index first = std::ssize(result.proxies_);
    for (Index p = 0; p < kProxies; ++p) result.proxies_.push_back({first + p, group.first, {}});
    for (Index j = group.first; j < group.last; ++j) {
      const std::array shares = shares_of(places, sources[j]);
      for (Index p = 0; p < kProxies; ++p)
        result.proxies_[first + p].weights.push_back(weights[j] * shares[p]);
    }
  }

  const std::vector<double>& sources;
  const std::vector<double>& weights;
  const std::vector<double>& targets;
  Kernel kernel;
  Barycentric& result;
};

Barycentric::Barycentric(const std::vector<double>& sources, const std::vector<double>& weights,
                         const std::vector<double>& targets, Kernel kernel)
    : sources_(std::ssize(sources)), targets_(std::ssize(targets)) {
  std::vector<Index> all(targets_);
  std::iota(all.begin(), all.end(), 0);
  Builder{sources, weights, targets, kernel, *this}.add({0, sources_}, std::move(all));
  const std::vector<double> divisors = (*this)(std::vector<double>(sources_, 1));
  for (std::vector<Term>* terms : {&from_sources_, &from_proxies_}) {
    for (Term& term : *terms) {
      for (double& weight : term.weights) weight /= divisors[term.to];
    }
  }
}

void Barycentric::apply(const double* rows, Index width, double* results) const {
  parallel_pieces(width, kStripWidth, [&](Range strip) {
    const Index count = strip.size();
    std::vector<double> proxies(proxies_.size() * count);
    for (const Term& term : proxies_)
      add_rows(term.weights, rows + term.from * width + strip.first, width, count,
               &proxies[term.to * count]);
    for (const Term& term : from_proxies_)
      add_rows(term.weights, &proxies[term.from * count], count, count,
               results + term.to * width + strip.first);
    for (const Term& term : from_sources_)
      add_rows(term.weights, rows + term.from * width + strip.first, width, count,
               results + term.to * width + strip.first);
  });
}

std::vector<double> Barycentric::operator()(const std::vector<double>& rows) const {
  const Index width = std::ssize(rows) / sources_;
  std::vector<double> results(targets_ * width);
  apply(rows.data(), width, results.data());
  return results;
}

Field Barycentric::operator()(const Field& rows) const {
  const Index width = std::ssize(rows) / sources_;
  Field results(targets_ * width);
  apply(reinterpret_cast<const double*>(rows.data()), 2 * width,
        reinterpret_cast<double*>(results.data()));
  return results;
}

}  // namespace zq
