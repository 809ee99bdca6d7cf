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

/// What the kernels of a group need of the channels, all together.
struct ChannelUse {
  explicit ChannelUse(const KernelGroup& group) {
    for (const Kernel& kernel : group.kernels()) {
      const Channels& own = kernel.signature.channels;
      count = std::max<Index>(count, own.emitter->channels);
      dipoles = dipoles || own.emitter->dipoles;
      moments = moments || own.emitter->moments;
      gradients = gradients || own.receiver->gradients;
    }
  }
  Index count = 0;
  bool dipoles = false;
  bool gradients = false;
  bool moments = false;
};

/// Calls visit(number of the jets, its place among the planes) for one point. The planes go by
/// column, then by channel, and then by part.
template <class Visit>
void for_each_number(ChannelJets& jets, Index channels, Index parts, const PlaneView& planes,
                     Index point, const Visit& visit) {
  for (Index plane = 0; plane < channels * parts; ++plane) {
    Jet& jet = jets[plane / parts];
    for (int c = 0; c < (planes.vectors ? 4 : 1); ++c) {
      Complex& number = c == 0 ? jet.value : jet.vector[c - 1];
      visit(reinterpret_cast<double*>(&number)[plane % parts], planes.list(plane, c)[point]);
    }
  }
}

/// Adds the real part, and with 2 parts the imaginary one.
void add_parts(Complex value, Index parts, double* to) {
  to[0] += value.real();
  if (parts == 2) to[1] += value.imag();
}

/// The times to pack one column at a point, and to map it to or from one channel, over that of a
/// Laplace pair. They come from profiles of `bench fast` on AVX2.
constexpr double kPackingTime = 25;
constexpr double kChannelTime = 30;

/// Points times columns that a thread maps at a time.
constexpr Index kPointsAPiece = 1024;

}  // namespace

const std::vector<std::string>& summation_names() {
  static const std::vector<std::string> names{"auto", "direct", "fast"};
  return names;
}

bool has_fast_sum(const Kernel& kernel) {
  return kernel.signature.channels.emitter != nullptr && !kernel.difference;
}

Sources sources_of(const Boundary& boundary) {
  return {{boundary.points(), boundary.normals()}, boundary.weights()};
}

Targets nodes_as_targets(const Boundary& boundary, const std::vector<Index>& nodes) {
  return {{boundary.points().select(nodes), boundary.normals().select(nodes)},
          {nodes.begin(), nodes.end()}};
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
    throw InputError("{} has no fast sum; use {} auto or direct", kernel.name, Setting::summation);
  }
  if (group_.kernels().back().signature.target_normal &&
      targets_.cloud.normals.size() != targets_.cloud.size()) {
    throw InputError(
        "{} needs a normal at each target: give {} columns, the point and then the normal",
        kernel.name, 2 * kernel.dimension);
  }
  const Index width = settings.columns * kernel.parts();
  cost_ = group_.pair_cost(width) * static_cast<double>(sources_.cloud.size()) *
          static_cast<double>(targets_.cloud.size());
  if (settings.summation != Summation::direct && has_fast_sum(kernel) && targets_.cloud.size() > 0)
    plan_fast_sum(settings);
  const Index fields = sources_.cloud.size() * group_.strength_sets(width) +
                       targets_.cloud.size() * group_.outputs();
  cost_ += kPackingTime * static_cast<double>(fields * settings.columns);
}

KernelSum::~KernelSum() = default;

void KernelSum::plan_fast_sum(const SumSettings& settings) {
  // Below this cost or this size, planning takes longer than a few passes could save.
  constexpr double kLeastCost = 3e7;
  constexpr Index kLeastPoints = 1000;
  // The cost model is no better than this.
  constexpr double kClearGain = 0.9;
  const bool automatic = settings.summation == Summation::automatic;
  if (automatic &&
      (cost_ < kLeastCost || std::min(sources_.cloud.size(), targets_.cloud.size()) < kLeastPoints))
    return;
  const ChannelUse use(group_);
  const Index width = settings.columns * group_.first().parts();
  const SumShape shape{.dimension = group_.first().dimension,
                       .wavenumber = group_.first().wavenumber,
                       .dipoles = use.dipoles,
                       .gradients = use.gradients,
                       .moments = use.moments,
                       .planes = use.count * width,
                       .pair_cost = group_.pair_cost(width)};
  auto fast = std::make_unique<FastSum>(shape, sources_.cloud.points, targets_.cloud.points,
                                        settings.tolerance);
  const Index points = sources_.cloud.size() + targets_.cloud.size();
  const double cost = shape.pair_cost * fast->cost() +
                      kChannelTime * static_cast<double>(points * use.count * settings.columns);
  if (automatic && cost > kClearGain * cost_) return;

  fast_ = std::move(fast);
  cost_ = cost;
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

Components KernelSum::strength(const Columns& density, Index k, Index column) const {
  const Signature& signature = group_.first().signature;
  const Index source = source_order_[k];
  const double weight = sources_.weights.empty() ? 1 : sources_.weights[source];
  Components strength{};
  for (Index j = 0; j < signature.columns; ++j)
    strength[j] = weight * density.row(source * signature.columns + j)[column];
  if (signature.tangential) drop_normal_part(strength.data(), 1, sources_.cloud.normal(source));
  return strength;
}

SourceList KernelSum::pack_sources(std::span<const Columns> densities, Index parts) const {
  const Index components = group_.first().signature.columns;
  SourceList list{.width = densities[0].count * parts};
  const Index sets = group_.strength_sets(list.width);
  list.size += sets * components * list.width;
  list.numbers.resize(sources_.cloud.size() * list.size);
  parallel_pieces(
      sources_.cloud.size(), ceil_div(kPointsAPiece, densities[0].count), [&](Range piece) {
        for (Index k = piece.first; k < piece.last; ++k) {
          double* next = &list.numbers[k * list.size];
          next = std::ranges::copy(sources_.cloud.points[source_order_[k]], next).out;
          next = std::ranges::copy(sources_.cloud.normal(source_order_[k]), next).out;
          for (Index set = 0; set < sets; ++set, next += components * list.width) {
            for (Index column = 0; column < densities[0].count; ++column) {
              const Components own = strength(densities[set % group_.inputs()], k, column);
              for (Index j = 0; j < components; ++j)
                add_parts(times(group_.kernels()[set].scale, own[j]), parts,
                          next + j * list.width + column * parts);
            }
          }
        }
      });
  return list;
}

void KernelSum::add_pairs(const SourceList& sources, std::span<const Range> ranges, Range targets,
                          double* values) const {
  // All targets take one slab of sources before the next, so that it stays in the second cache.
  // A slab is whole chunks of either direct sum, and short enough to keep the round-off small.
  constexpr Index kNumbersInSlab = Index{1} << 15;
  constexpr Index kChunkMultiple = 64;
  const Index most = kChunkMultiple * ceil_div(kNumbersInSlab, kChunkMultiple * sources.size);
  std::vector<Range> slab;
  Index room = most;
  for (Range rest : ranges) {
    while (rest.size() > 0) {
      slab.push_back(piece_of(rest, room, 0));
      rest.first = slab.back().last;
      room -= slab.back().size();
      if (room > 0) continue;
      group_.add_sums(sources, slab, targets_, targets, values);
      slab.clear();
      room = most;
    }
  }
  if (!slab.empty()) group_.add_sums(sources, slab, targets_, targets, values);
}

void KernelSum::add_direct(const SourceList& sources, double* values) const {
  const Range all{0, sources_.cloud.size()};
  const Index count = targets_.cloud.size();
  Progress progress("direct sum", count);
  parallel_pieces(count, count > 1024 ? 64 : 8, [&](Range piece) {
    add_pairs(sources, {&all, 1}, piece, values);
    progress.advance(piece.size());
  });
}

void KernelSum::add_far_fields(std::span<const Columns> densities, Index parts,
                               double* values) const {
  const ChannelUse use(group_);
  const Index columns = densities[0].count;
  const Index in_column = use.count * parts;
  const Vec3 origin = bounding_ball(sources_.cloud.points).centre;
  const auto site = [&](const Cloud& cloud, Index k) {
    return Site{cloud.points[k] - origin, cloud.normal(k), group_.first().wavenumber,
                group_.first().viscosity};
  };
  const double whole_angle = 2 * kPi * (group_.first().dimension - 1);
  Planes charges(fast_->room_for(columns * in_column), sources_.cloud.size(), use.dipoles);
  parallel_pieces(sources_.cloud.size() * columns, kPointsAPiece, [&](Range piece) {
    for (Index n = piece.first; n < piece.last; ++n) {
      const auto [k, column] = std::div(n, columns);
      ChannelJets jets;
      for (Index input = 0; input < group_.inputs(); ++input) {
        group_.at(0, input).signature.channels.emitter->emit(
            site(sources_.cloud, source_order_[k]), strength(densities[input], k, column), jets);
      }
      for_each_number(jets, use.count, parts, charges.view(column * in_column, 0), k,
                      [&](double own, double& plane) { plane = own / whole_angle; });
    }
  });
  Planes fields(charges.count(), targets_.cloud.size(), use.gradients);
  fast_->add_far_fields(charges, fields);
  const Index rows = group_.rows_before(group_.outputs());
  parallel_pieces(targets_.cloud.size() * columns, kPointsAPiece, [&](Range piece) {
    for (Index n = piece.first; n < piece.last; ++n) {
      const auto [k, column] = std::div(n, columns);
      ChannelJets jets;
      for_each_number(jets, use.count, parts, fields.view(column * in_column, 0), k,
                      [](double& own, double plane) { own = plane; });
      double* next = values + (k * rows * columns + column) * parts;
      for (Index output = 0; output < group_.outputs(); ++output) {
        const Signature& signature = group_.at(output, 0).signature;
        const Components result =
            signature.channels.receiver->receive(site(targets_.cloud, k), jets);
        for (int i = 0; i < signature.rows; ++i, next += columns * parts)
          add_parts(result[i], parts, next);
      }
    }
  });
}

std::vector<Columns> KernelSum::apply(std::span<const Columns> densities) const {
  const bool real =
      !group_.first().complex() && std::ranges::all_of(densities, is_real, &Columns::values);
  const Index parts = real ? 1 : 2;
  const Index columns = densities[0].count;
  const Index rows = group_.rows_before(group_.outputs());
  std::vector<double> values(targets_.cloud.size() * rows * columns * parts);
  if (const SourceList sources = pack_sources(densities, parts); fast_) {
    fast_->visit_near([&](const NearList& near) {
      add_pairs(sources, near.sources, near.targets, values.data());
    });
  } else {
    add_direct(sources, values.data());
  }
  if (fast_) add_far_fields(densities, parts, values.data());

  std::vector<Columns> results;
  for (Index output = 0; output < group_.outputs(); ++output) {
    const Kernel& kernel = group_.at(output, 0);
    const Index size = kernel.signature.rows * columns;
    Field& result = results.emplace_back(columns, Field(targets_.cloud.size() * size)).values;
    const double* const first = values.data() + group_.rows_before(output) * columns * parts;
    parallel_pieces(targets_.cloud.size(), ceil_div(kPointsAPiece, columns), [&](Range piece) {
      for (Index k = piece.first; k < piece.last; ++k) {
        const double* next = first + k * rows * columns * parts;
        for (Index n = 0; n < size; ++n, next += parts)
          result[target_order_[k] * size + n] = {next[0], real ? 0 : next[1]};
      }
    });
    if (const Index bad = first_non_finite(result); bad >= 0) {
      throw NotReached(
          "the sum of {} at point {} is not finite: the point lies on a source, or the values "
          "overflow",
          kernel.name, bad / size);
    }
  }
  return results;
}

Field KernelSum::apply(std::span<const Field> densities) const {
  return std::move(apply(std::vector<Columns>(densities.begin(), densities.end()))[0].values);
}

}  // namespace zq
