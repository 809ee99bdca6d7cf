#include "operators/body_group.h"

#include "geometry/interpolation/spectrum.h"

namespace zq {
namespace {

BodyList in_order(BodyList bodies) {
  std::ranges::sort(bodies);
  return bodies;
}

Boundary boundary_of(const Boundary& whole, const BodyList& chosen) {
  std::vector<Body> bodies;
  for (const std::size_t body : chosen) bodies.push_back(whole.bodies()[body]);
  return Boundary(std::move(bodies));
}

/// The numbers in the range that a function gives for each body's nodes, as one copy.
template <class Stretch>
Copies listed(const Boundary& whole, const BodyList& bodies, const Stretch& stretch) {
  std::vector<Index> all;
  for (const std::size_t body : bodies) {
    const Range own = stretch(whole.nodes_of(body));
    for (Index k = own.first; k < own.last; ++k) all.push_back(k);
  }
  return {{kNoRotation}, std::move(all)};
}

}  // namespace

BodyGroup::BodyGroup(const Boundary& whole, BodyList bodies, const std::vector<Index>& targets)
    : bodies_(in_order(std::move(bodies))),
      boundary_(boundary_of(whole, bodies_)),
      sources_(listed(whole, bodies_, std::identity())),
      places_(listed(whole, bodies_, [&](Range nodes) {
        return Range{std::ranges::lower_bound(targets, nodes.first) - targets.begin(),
                     std::ranges::lower_bound(targets, nodes.last) - targets.begin()};
      })) {
  if (std::ssize(targets) == whole.rows()) return;
  const std::span<const Index> nodes = sources_.rows(0);
  for (const Index place : places_.rows(0))
    own_targets_.push_back(std::ranges::lower_bound(nodes, targets[place]) - nodes.begin());
}

std::vector<BodyGroup> BodyGroup::among(const Boundary& boundary,
                                        const std::vector<BodyList>& groups,
                                        const std::vector<Index>& targets,
                                        std::span<const Kernel> kernels,
                                        const OperatorSettings& settings) {
  const bool compares = settings.shares_rows && settings.correction.refinement &&
                        std::ssize(targets) == boundary.nodes();
  const Likeness keeps_tolerance = [&](std::size_t earlier, std::size_t body, const Rotation& map) {
    return error_of_copying(boundary.bodies()[earlier], boundary.bodies()[body].points(), map,
                            std::ranges::any_of(kernels, &Kernel::hypersingular)) <=
           settings.correction.refinement.value().tolerance;
  };
  std::vector<BodyGroup> all;
  std::vector<LikeBodies> classes;
  for (const BodyList& group : groups) {
    if (compares && group.size() == 1 && !boundary.bodies()[group[0]].patches()) {
      sort_into(classes, boundary, group[0], keeps_tolerance);
    } else if (BodyGroup own(boundary, group, targets); own.places_.size() > 0) {
      all.push_back(std::move(own));
    }
  }
  for (const LikeBodies& like : classes) {
    all.push_back({boundary, {like.bodies[0]}, targets});
    if (like.bodies.size() == 1) continue;
    all.back().bodies_ = like.bodies;
    all.back().sources_ = all.back().places_ = like.nodes_among(boundary, every_body(boundary));
  }
  return all;
}

OperatorSettings BodyGroup::narrowed(OperatorSettings settings, const Boundary& whole) const {
  settings.sum.columns *= sources_.count();
  settings.stored_numbers =
      settings.stored_numbers / whole.nodes() * boundary_.nodes() * sources_.count();
  if (!settings.correction.on_splines()) return settings;
  auto& densities = settings.correction.refinement.value().densities;
  auto spectra = std::make_shared<std::vector<Spectrum>>(boundary_.bodies().size());
  for (std::size_t k = 0; k < bodies_.size(); ++k)
    (*spectra)[k % spectra->size()].cover((*densities)[bodies_[k]]);
  densities = std::move(spectra);
  return settings;
}

void BodyGroup::add_results(const KernelGroup& group, std::span<const Columns> densities,
                            const Sum& sum, std::vector<Columns>& values) const {
  std::vector<Columns> own;
  for (Index input = 0; input < group.inputs(); ++input)
    own.push_back(sources_.of({group.at(0, input).signature.columns}).gathered(densities[input]));
  std::vector<Columns> results;
  for (Index output = 0; output < group.outputs(); ++output)
    results.push_back(
        Columns::zeros(places_.size() * group.at(output, 0).signature.rows, own[0].count));
  sum(own, results);
  for (Index output = 0; output < group.outputs(); ++output) {
    places_.of({group.at(output, 0).signature.rows})
        .add_scattered(std::move(results[output]), {0, places_.count()}, values[output]);
  }
}

}  // namespace zq
