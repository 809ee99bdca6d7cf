#include "summation/kernel_sum.h"

#include <algorithm>

#include "summation/fmm/fast_sum.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/progress.h"
#include "support/threads.h"

namespace zq {
namespace {

double reach(const Vectors& sources, const Vectors& targets) {
  const Ball a = bounding_ball(sources);
  const Ball b = bounding_ball(targets);
  return a.radius + b.radius + length(a.centre - b.centre);
}

/// Writes one source's scaled density, and returns the end. A real kernel takes one part of it:
/// 0 for the real one and 1 for the imaginary one.
double* pack_strengths(const Kernel& kernel, Complex scale, const Complex* density,
                       const Vec3& normal, int part, double* next) {
  const Complex normal_part =
      kernel.signature.tangential
          ? normal[0] * density[0] + normal[1] * density[1] + normal[2] * density[2]
          : 0;
  for (int j = 0; j < kernel.signature.columns; ++j) {
    const Complex strength = scale * (density[j] - normal[j] * normal_part);
    if (part == 0) *next++ = strength.real();
    if (part == 1 || kernel.complex()) *next++ = strength.imag();
  }
  return next;
}

}  // namespace

const std::vector<std::string>& summation_names() {
  static const std::vector<std::string> names{"auto", "direct", "fast"};
  return names;
}

Sources sources_of(const Boundary& boundary) {
  return {{boundary.points(), boundary.normals()}, boundary.weights()};
}

Targets nodes_as_targets(const Boundary& boundary, const std::vector<Index>& nodes) {
  return {{boundary.points().select(nodes), boundary.normals().select(nodes)},
          {nodes.begin(), nodes.end()}};
}

std::vector<Index> every(Index stride, Index count) {
  std::vector<Index> indices;
  indices.reserve(ceil_div(count, stride));
  for (Index i = 0; i < count; i += stride) indices.push_back(i);
  return indices;
}

KernelSum::KernelSum(std::vector<Kernel> kernels, Sources sources, Targets targets,
                     const SumSettings& settings)
    : group_(std::move(kernels), reach(sources.cloud.points, targets.cloud.points)),
      sources_(std::move(sources)),
      targets_(std::move(targets)),
      source_order_(every(1, sources_.cloud.size())),
      target_order_(every(1, targets_.cloud.size())) {
  const Kernel& kernel = group_.first();
  if (settings.summation == Summation::fast && !has_fast_sum(kernel)) {
    throw InputError("{} has no fast sum{}; use {} auto or direct", kernel.name,
                     kernel.dimension == 2 ? " on curves" : "", Setting::summation);
  }
  if (kernel.signature.target_normal && targets_.cloud.normals.size() != targets_.cloud.size()) {
    throw InputError(
        "{} needs a normal at each target: give {} columns, the point and then the normal",
        kernel.name, 2 * kernel.dimension);
  }
  if (settings.summation != Summation::direct && has_fast_sum(kernel) && targets_.cloud.size() > 0)
    plan_fast_sum(settings);
}

KernelSum::~KernelSum() = default;

void KernelSum::plan_fast_sum(const SumSettings& settings) {
  const bool automatic = settings.summation == Summation::automatic;
  const double pairs =
      static_cast<double>(sources_.cloud.size()) * static_cast<double>(targets_.cloud.size());
  // Below these sizes, planning alone takes longer than the direct sum.
  if (automatic && (pairs < 5e7 || std::min(sources_.cloud.size(), targets_.cloud.size()) < 1000))
    return;
  auto fast = std::make_unique<FastSum>(group_, sources_.cloud.points, targets_.cloud.points,
                                        settings.tolerance);
  if (automatic && fast->cost() > 0.9 * pairs) return;

  fast_ = std::move(fast);
  fast_->build_tables();
  source_order_ = fast_->source_order();
  target_order_ = fast_->target_order();
  std::vector<double> place(source_order_.size());
  for (std::size_t k = 0; k < place.size(); ++k) place[source_order_[k]] = static_cast<double>(k);
  Targets sorted{targets_.cloud.select(target_order_), {}};
  for (std::size_t k = 0; k < targets_.punctures.size(); ++k) {
    const auto source = static_cast<Index>(targets_.punctures[target_order_[k]]);
    sorted.punctures.push_back(source < 0 ? -1 : place[source]);
  }
  targets_ = std::move(sorted);
}

/// A real kernel takes the real or the imaginary `part` of the densities.
std::vector<double> KernelSum::pack_sources(std::span<const Field> densities, int part) const {
  const Signature& signature = group_.first().signature;
  std::vector<double> packed(sources_.cloud.size() * group_.source_size());
  parallel_pieces(sources_.cloud.size(), 4096, [&](Range piece) {
    double* next = packed.data() + piece.first * group_.source_size();
    for (Index k = piece.first; k < piece.last; ++k) {
      const Index source = source_order_[k];
      const Vec3 normal = sources_.cloud.normals.empty() ? Vec3{} : sources_.cloud.normals[source];
      next = std::copy_n(sources_.cloud.points[source].begin(), 3, next);
      next = std::copy_n(normal.begin(), 3, next);
      for (std::size_t d = 0; d < densities.size(); ++d) {
        const Kernel& kernel = group_.kernels()[d];
        const Complex scale =
            kernel.scale * (sources_.weights.empty() ? 1 : sources_.weights[source]);
        next = pack_strengths(kernel, scale, &densities[d][source * signature.columns], normal,
                              part, next);
      }
    }
  });
  return packed;
}

void KernelSum::add_direct(const double* sources, double* values) const {
  // Sources come in slabs that stay in cache, and in short ranges that are summed on their own,
  // which keeps both the round-off and the stretch that tests for punctures small.
  constexpr Index kRange = 256;
  constexpr Index kRangesInSlab = 16;
  std::vector<Range> ranges;
  for (Index k = 0; k < ceil_div(sources_.cloud.size(), kRange); ++k)
    ranges.push_back(piece_of({0, sources_.cloud.size()}, kRange, k));
  const Index count = targets_.cloud.size();
  Progress progress("direct sum", count);
  parallel_pieces(count, count > 2048 ? 128 : 8, [&](Range piece) {
    for (Index slab = 0; slab < ceil_div(std::ssize(ranges), kRangesInSlab); ++slab) {
      const Range part = piece_of({0, std::ssize(ranges)}, kRangesInSlab, slab);
      group_.add_sums(sources, std::span(ranges).subspan(part.first, part.size()), targets_, piece,
                      values);
    }
    progress.advance(piece.size());
  });
}

Field KernelSum::apply(std::span<const Field> densities) const {
  const Kernel& kernel = group_.first();
  const Index rows = kernel.signature.rows;
  Field result(targets_.cloud.size() * rows);
  const int passes =
      kernel.complex() || std::all_of(densities.begin(), densities.end(), is_real) ? 1 : 2;
  for (int part = 0; part < passes; ++part) {
    const std::vector<double> sources = pack_sources(densities, part);
    std::vector<double> values(targets_.cloud.size() * group_.target_size());
    if (fast_) {
      fast_->add_sums(sources.data(), targets_, values.data());
    } else {
      add_direct(sources.data(), values.data());
    }
    const double* next = values.data();
    for (const Index target : target_order_) {
      for (Index i = 0; i < rows; ++i) {
        Complex& value = result[target * rows + i];
        if (part == 0) value.real(*next++);
        if (part == 1 || kernel.complex()) value.imag(*next++);
      }
    }
  }
  if (const Index bad = first_non_finite(result); bad >= 0) {
    throw NotReached(
        "the sum of {} at point {} is not finite: the point lies on a source, or the values "
        "overflow",
        kernel.name, bad / rows);
  }
  return result;
}

}  // namespace zq
