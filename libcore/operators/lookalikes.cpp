#include "operators/lookalikes.h"

#include "geometry/interpolation/spectrum.h"

namespace zq {
namespace {

Boundary boundary_of(const Boundary& whole, const BodyList& chosen) {
  std::vector<Body> bodies;
  for (const std::size_t body : chosen) bodies.push_back(whole.bodies()[body]);
  return Boundary(std::move(bodies));
}

/// Adds the rotation, or its inverse, times some columns of a scalar or a vector.
void add_rotated(const Rotation& q, bool back, Index components, Index count, const Complex* from,
                 Index from_stride, Complex* to, Index to_stride) {
  for (Index i = 0; i < components; ++i) {
    for (Index j = 0; j < components; ++j) {
      const double factor = components == 1 ? 1 : back ? q[j][i] : q[i][j];
      for (Index c = 0; c < count; ++c) to[i * to_stride + c] += factor * from[j * from_stride + c];
    }
  }
}

}  // namespace

Lookalikes::Lookalikes(const Boundary& whole, Member member, const std::vector<Index>& targets)
    : first_(boundary_of(whole, member.bodies)) {
  for (std::size_t k = 0; std::ssize(targets) < whole.rows() && k < member.places.size(); ++k) {
    own_targets_.push_back(std::ranges::lower_bound(member.sources, targets[member.places[k]]) -
                           member.sources.begin());
  }
  members_.push_back(std::move(member));
}

std::vector<Lookalikes> Lookalikes::among(const Boundary& boundary,
                                          const std::vector<BodyList>& groups,
                                          const std::vector<Index>& targets,
                                          std::span<const Kernel> kernels,
                                          const OperatorSettings& settings) {
  const bool compares = settings.shares_rows && settings.correction.refinement &&
                        std::ssize(targets) == boundary.nodes();
  const bool finite_part = std::ranges::any_of(kernels, &Kernel::hypersingular);
  std::vector<Lookalikes> classes;
  for (const BodyList& group : groups) {
    Member member{group};
    std::ranges::sort(member.bodies);
    for (const std::size_t body : member.bodies) {
      const Range nodes = boundary.nodes_of(body);
      for (Index node = nodes.first; node < nodes.last; ++node) member.sources.push_back(node);
      for (auto at = std::ranges::lower_bound(targets, nodes.first);
           at != targets.end() && *at < nodes.last; ++at)
        member.places.push_back(at - targets.begin());
    }
    if (member.places.empty()) continue;
    const auto like = std::ranges::find_if(classes, [&](const Lookalikes& each) {
      if (!compares || group.size() > 1 || each.first_.bodies().size() > 1) return false;
      const Body& known = each.first_.bodies().front();
      const Body& own = boundary.bodies()[group.front()];
      const std::optional<Rotation> rotation =
          own.corners() ? std::nullopt : rotation_between(known, own);
      if (!rotation || error_of_copying(known, own, *rotation, finite_part) >
                           settings.correction.refinement.value().tolerance)
        return false;
      member.rotation = *rotation;
      return true;
    });
    if (like == classes.end()) {
      classes.push_back({boundary, std::move(member), targets});
    } else {
      like->members_.push_back(std::move(member));
    }
  }
  return classes;
}

OperatorSettings Lookalikes::narrowed(OperatorSettings settings, const Boundary& whole) const {
  settings.sum.columns *= count();
  settings.stored_numbers = settings.stored_numbers / whole.nodes() * first_.nodes() * count();
  if (!settings.correction.on_splines()) return settings;
  auto& densities = settings.correction.refinement.value().densities;
  auto spectra = std::make_shared<std::vector<Spectrum>>(first_.bodies().size());
  for (const Member& member : members_) {
    for (std::size_t k = 0; k < spectra->size(); ++k)
      (*spectra)[k].cover((*densities)[member.bodies[k]]);
  }
  densities = std::move(spectra);
  return settings;
}

Columns Lookalikes::gathered(const Columns& field, Index components) const {
  Columns all = Columns::zeros(first_.nodes() * components, field.count * count());
  for (Index m = 0; m < count(); ++m) {
    for (Index k = 0; k < first_.nodes(); ++k) {
      add_rotated(members_[m].rotation, true, components, field.count,
                  field.row(members_[m].sources[k] * components), field.count,
                  all.row(k * components) + m * field.count, all.count);
    }
  }
  return all;
}

void Lookalikes::add_scattered(const Columns& values, Index components, Columns& all) const {
  for (Index m = 0; m < count(); ++m) {
    for (Index k = 0; k < std::ssize(places()); ++k) {
      add_rotated(members_[m].rotation, false, components, all.count,
                  values.row(k * components) + m * all.count, values.count,
                  all.row(members_[m].places[k] * components), all.count);
    }
  }
}

void Lookalikes::add_results(const KernelGroup& group, std::span<const Columns> densities,
                             const Sum& sum, std::vector<Columns>& values) const {
  std::vector<Columns> own;
  for (Index input = 0; input < group.inputs(); ++input)
    own.push_back(gathered(densities[input], group.at(0, input).signature.columns));
  std::vector<Columns> results;
  for (Index output = 0; output < group.outputs(); ++output) {
    results.push_back(
        Columns::zeros(std::ssize(places()) * group.at(output, 0).signature.rows, own[0].count));
  }
  sum(own, results);
  for (Index output = 0; output < group.outputs(); ++output)
    add_scattered(results[output], group.at(output, 0).signature.rows, values[output]);
}

}  // namespace zq
