#include "zeta/lattice_limits.h"

#include "zeta/harmonic_sums.h"

namespace zq {
namespace {

using Point3 = std::array<Extended, limits::kLatticeRuleDimension>;

/// A limit's error is up to so many roundings of its terms, which are products of up to 24 factors.
constexpr Extended kRoundingsOfMoments = 30;
/// Of two points whose squared distances differ by less than this share, 0 is the nearer.
constexpr Extended kTie = 1e-14;

/// A number for each monomial up to a degree, with the sum of its terms' sizes.
class MonomialTable {
 public:
  struct Entry {
    Extended value = 0;
    Extended terms = 0;

    void add(Extended factor, const Entry& other) {
      value += factor * other.value;
      terms += std::abs(factor) * other.terms;
    }
  };

  MonomialTable(int dimension, int degree)
      : side_(degree + 1), entries_(static_cast<std::size_t>(std::pow(side_, dimension))) {}

  Entry& operator[](const Exponents& e) { return entries_[e[0] + side_ * (e[1] + side_ * e[2])]; }

 private:
  Index side_;
  std::vector<Entry> entries_;
};

class MomentSums {
 public:
  MomentSums(const BravaisLattice& lattice, const LatticeLimitsRequest& request)
      : lattice_(lattice),
        request_(request),
        d_(lattice.dimension()),
        top_(request.degrees[1]),
        a_(request.singularity.power / 2.0L),
        shift_(lattice.place_of(request.shift)),
        cloud_(lattice.cloud<Extended>(shift_.rest, {})),
        metric_(lattice.dual_metric()) {
    for (int degree = 0; degree <= top_; ++degree) monomials_.push_back(monomials_of(d_, degree));
    find_nearest();
  }

  LatticeLimits limits() {
    LatticeLimits found;
    const Point3 whole = in_given_basis([&](int i) { return shift_.whole[i] + nearest_[i]; });
    found.offset = in_given_basis([&](int i) { return shift_.rest[i] - nearest_[i]; });
    std::ranges::transform(whole, found.nearest.begin(),
                           [](Extended k) { return static_cast<Index>(k); });
    const Extended length = lattice_.length();
    const Extended scale = kExtendedPi / (length * length);
    // The logarithm is the derivative in the power at 0, where 1 / Gamma(a) has the slope 1/2.
    const Extended factor =
        request_.singularity.log ? 0.5L : std::pow(scale, a_) * reciprocal_gamma(a_);
    MonomialTable sums(d_, top_);
    if (factor != 0) {
      add_direct(factor, sums);
      add_dual(factor * std::pow(length, d_) / lattice_.volume(), sums);
    }
    if (leaves_nearest_out()) {
      const Extended x = cloud_.x_at(nearest_);
      add_monomials(separation(nearest_), sums, request_.degrees,
                    factor == 0 ? -std::pow(x / scale, -a_)
                                : factor * (regular_gamma(a_, x) -
                                            (request_.singularity.log ? log(scale) : 0)));
    }
    for (int degree = request_.degrees[0]; degree <= top_; ++degree) {
      // About a point of the lattice, opposite points cancel in pairs.
      const bool zero = degree % 2 != 0 && shift_.rest == LatticeVector<Extended>{};
      for (const Exponents& e : monomials_[degree]) {
        const Extended error =
            kRoundingsOfMoments * std::numeric_limits<Extended>::epsilon() * sums[e].terms;
        found.limits.push_back({e, zero ? 0 : sums[e].value, zero ? 0 : error});
      }
    }
    return found;
  }

 private:
  [[nodiscard]] bool leaves_nearest_out() const {
    return request_.without_nearest || shift_.rest == LatticeVector<Extended>{};
  }

  void find_nearest() {
    LatticeVector<Extended> zero{};
    for (int i = 0; i < d_; ++i) zero[i] = -shift_.whole[i];
    Extended least = cloud_.x_at(nearest_);
    cloud_.visit_within(least, [&](const LatticeVector<Extended>& n, Extended x, Extended) {
      if (x < least * (1 - kTie)) std::tie(least, nearest_) = std::pair(x, n);
    });
    if (cloud_.x_at(zero) <= least * (1 + kTie)) nearest_ = zero;
  }

  template <class Coordinate>
  [[nodiscard]] Point3 in_given_basis(const Coordinate& coordinate) const {
    Point3 given{};
    for (int i = 0; i < d_; ++i) {
      for (int j = 0; j < d_; ++j) given[j] += coordinate(i) * lattice_.change()[i][j];
    }
    return given;
  }

  [[nodiscard]] Point3 separation(const LatticeVector<Extended>& n) const {
    return in_given_basis([&](int i) { return n[i] - shift_.rest[i]; });
  }

  void set_powers(const Point3& point) {
    for (int c = 0; c < limits::kLatticeRuleDimension; ++c) {
      powers_[c][0] = 1;
      for (int k = 0; k < top_; ++k) powers_[c][k + 1] = powers_[c][k] * point[c];
    }
  }

  /// Of the point that set_powers() was given.
  void add_degree(int degree, MonomialTable::Entry weight, MonomialTable& to) const {
    for (const Exponents& e : monomials_[degree])
      to[e].add(powers_[0][e[0]] * powers_[1][e[1]] * powers_[2][e[2]], weight);
  }

  void add_monomials(const Point3& point, MonomialTable& to, std::array<int, 2> degrees,
                     Extended weight) {
    set_powers(point);
    for (int degree = degrees[0]; degree <= degrees[1]; ++degree)
      add_degree(degree, {weight, std::abs(weight)}, to);
  }

  [[nodiscard]] Extended cutoff_of(const LatticeCloud<Extended>& cloud, Extended exponent) const {
    const Extended cutoff =
        ewald_cutoff(static_cast<int>(std::max(exponent, top_ / 2.0L)) + d_, 1, kBits<Extended>);
    check_point_count(cloud, cutoff);
    return cutoff;
  }

  void add_direct(Extended factor, MonomialTable& sums) {
    IncompleteGamma<Extended> gamma(a_);
    cloud_.visit_within(cutoff_of(cloud_, a_),
                        [&](const LatticeVector<Extended>& n, Extended x, Extended) {
                          if (n != nearest_ || !leaves_nearest_out())
                            add_monomials(separation(n), sums, request_.degrees, factor * gamma(x));
                        });
  }

  /// The dual point n, in the coordinates of the given basis.
  [[nodiscard]] Point3 dual_point(const LatticeCloud<Extended>& dual,
                                  const LatticeVector<Extended>& n) const {
    // The cloud's metric is the triangle's transpose times itself, with the order reversed.
    LatticeVector<Extended> raised{};
    for (int i = 0; i < d_; ++i) {
      Extended part = 0;
      for (int j = i; j < d_; ++j) part += dual.triangle[i][j] * n[j];
      for (int j = i; j < d_; ++j) raised[d_ - 1 - j] += dual.triangle[i][j] * part / kExtendedPi;
    }
    return in_given_basis([&](int i) { return raised[i]; });
  }

  /// Table j has, for each monomial m of the dual point, the sum of m g(b + degree + j, x) times
  /// the phase over i^degree.
  std::vector<MonomialTable> dual_moments() {
    const LatticeCloud<Extended> dual = lattice_.dual_cloud<Extended>({}, shift_.rest);
    const Extended b = d_ / 2.0L - a_;
    std::vector tables(top_ / 2 + 1, MonomialTable(d_, top_));
    GammaLadder<Extended> ladder(b, top_ + 1);
    dual.visit_within(cutoff_of(dual, b + top_), [&](const LatticeVector<Extended>& n, Extended x,
                                                     Extended turns) {
      // Each point stands for its opposite too.
      if (n <= LatticeVector<Extended>{}) return;
      const std::vector<Extended>& gammas = ladder(x);
      set_powers(dual_point(dual, n));
      ExtendedComplex phase =
          std::polar<Extended>(2, -2 * kExtendedPi * (turns - std::round(turns)));
      for (int degree = 0; degree <= top_; ++degree, phase *= ExtendedComplex(0, -1)) {
        for (int j = std::max(request_.degrees[0] - degree + 1, 0) / 2; degree + 2 * j <= top_; ++j)
          add_degree(degree, {phase.real() * gammas[degree + j], 2 * gammas[degree + j]},
                     tables[j]);
      }
    });
    for (int j = (request_.degrees[0] + 1) / 2; 2 * j <= top_; ++j)
      tables[j][{}].add(-1 / (b + j), {1, 1});
    return tables;
  }

  /// What a functional makes of the Laplacian of a monomial, in the lattice's metric.
  MonomialTable::Entry of_laplacian(MonomialTable& functional, Exponents e) const {
    MonomialTable::Entry sum;
    for (int p = 0; p < d_; ++p) {
      const int first = e[p]--;
      for (int q = 0; first > 0 && q < d_; ++q) {
        const int second = e[q]--;
        if (second > 0) sum.add(metric_[p][q] * first * second, functional[e]);
        ++e[q];
      }
      ++e[p];
    }
    return sum;
  }

  // The transform of a monomial times a Gaussian is the sum over j of its j-th Laplacian over
  // j! (4 pi)^j, which Horner's rule adds up.
  void add_dual(Extended factor, MonomialTable& sums) {
    std::vector<MonomialTable> tables = dual_moments();
    for (int j = top_ / 2; j > 0; --j) {
      for (int degree = 2; degree + 2 * (j - 1) <= top_; ++degree) {
        for (const Exponents& e : monomials_[degree])
          tables[j - 1][e].add(1 / (4 * kExtendedPi * j), of_laplacian(tables[j], e));
      }
    }
    for (int degree = request_.degrees[0]; degree <= top_; ++degree) {
      for (const Exponents& e : monomials_[degree]) sums[e].add(factor, tables[0][e]);
    }
  }

  const BravaisLattice& lattice_;
  const LatticeLimitsRequest& request_;
  int d_;
  int top_;
  Extended a_;
  BravaisLattice::Split shift_;
  LatticeCloud<Extended> cloud_;
  LatticeMatrix<Extended> metric_;
  /// In the cloud.
  LatticeVector<Extended> nearest_{};
  std::vector<std::vector<Exponents>> monomials_;
  std::array<std::array<Extended, limits::kLatticeDegree + 1>, limits::kLatticeRuleDimension>
      powers_{};
};

}  // namespace

std::vector<Exponents> monomials_of(int dimension, int degree) {
  std::vector<Exponents> all;
  for (int first = degree; first >= (dimension == 1 ? degree : 0); --first) {
    for (int second = degree - first; second >= (dimension == 3 ? 0 : degree - first); --second)
      all.push_back({first, second, degree - first - second});
  }
  return all;
}

LatticeLimits lattice_limits(const BravaisLattice& lattice, const LatticeLimitsRequest& request) {
  const auto [lowest, highest] = request.degrees;
  const int dimension = lattice.dimension();
  if (dimension > limits::kLatticeRuleDimension) {
    throw InputError("limits and weights take 1 to {} dimensions, and the basis has {}",
                     limits::kLatticeRuleDimension, dimension);
  }
  if (highest > limits::kLatticeDegree)
    throw InputError("degree {} is above the limit of {} for a basis", highest,
                     limits::kLatticeDegree);
  const double power = request.singularity.power;
  if (!(std::abs(power) <= limits::kEpsteinReal))
    throw InputError("the power {} is outside the limit of {:g} in size", power,
                     limits::kEpsteinReal);
  if (const double pole = power - dimension;
      pole >= lowest && pole <= highest && std::fmod(pole, 2) == 0) {
    throw InputError(
        "the power {} is the pole of the limits of degree {} in {} dimension(s), where the "
        "integral "
        "diverges like a logarithm",
        power, pole, dimension);
  }
  return MomentSums(lattice, request).limits();
}

}  // namespace zq
