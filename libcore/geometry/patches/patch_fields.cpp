#include "geometry/patches/patch_fields.h"

#include "support/fields.h"

namespace zq {

namespace {

double taper_at(Fraction at, std::array<double, 2> openings) {
  if (openings[0] < kPi && openings[1] < kPi) return 4 * at.done * at.left;
  if (openings[0] < kPi) return at.done * (1 + at.left);
  return openings[1] < kPi ? at.left * (1 + at.done) : 1;
}

Field values_on(const Patch& patch, const Field& field, Index width) {
  return {field.begin() + patch.nodes().first * width, field.begin() + patch.nodes().last * width};
}

/// The values come in blocks, each with `width` of them for every node of the first axis.
Field interpolated_to(const Axis& to, const Field& values, const Axis& from, Index width) {
  const Index blocks = std::ssize(values) / (width * from.nodes());
  Field result(blocks * to.nodes() * width);
  std::vector<double> cardinals;
  for (Index node = 0; node < to.nodes(); ++node) {
    const double place = from.place_of(to.fraction(to.place(node)));
    const Range nodes = from.cell(from.cell_at(place)).nodes;
    cardinals.resize(nodes.size());
    from.cardinals(from.cell_at(place), place, cardinals.data());
    for (Index k = 0; k < blocks * nodes.size(); ++k) {
      const auto [block, a] = std::div(k, nodes.size());
      const Complex* const own =
          &values[(block * from.nodes() + from.node_at(nodes.first + a)) * width];
      Complex* const sums = &result[(block * to.nodes() + node) * width];
      for (Index c = 0; c < width; ++c) sums[c] += cardinals[a] * own[c];
    }
  }
  return result;
}

/// Values like the error of the interpolant along one of a patch's axes.
Field likely_error_along(int axis, const Patch& patch, const Field& values, Index width) {
  const Index line = patch.count(0) * width;
  if (axis == 1) return patch.axes[1]->likely_error(values, line);
  if (patch.count(0) == 1) return Field(values.size());
  Field error;
  for (auto first = values.begin(); first < values.end(); first += line)
    append(error, patch.axes[0]->likely_error(Field(first, first + line), width));
  return error;
}

/// By column, the integral of the square of values at the nodes from one on.
std::vector<double> squares_of(const Columns& values, const Body& body, Index first, Index width) {
  std::vector<double> sums(values.count);
  for (Index k = 0; k < std::ssize(values.values); ++k)
    sums[k % values.count] += body.weights()[first + k / width] * std::norm(values.values[k]);
  return sums;
}

}  // namespace

// Every end of a curve's side counts as a corner.
std::vector<double> edge_tapers(const Boundary& boundary) {
  std::vector<double> tapers(boundary.has_patches() ? boundary.nodes() : 0, 1);
  for (const std::size_t body : every_body(boundary)) {
    const Patches* const patches = boundary.bodies()[body].patches();
    for (std::size_t k = 0; patches != nullptr && k < patches->list.size(); ++k) {
      const Patch& patch = patches->list[k];
      const auto& [across, along] = patch.face.openings;
      for (Index node = patch.first; node < patch.nodes().last; ++node) {
        const Share at = patch.share(patch.place_of(node));
        tapers[boundary.nodes_of(body).first + node] =
            taper_at(at[0], across) *
            taper_at(at[1], boundary.dimension() == 2 ? std::array<double, 2>{} : along);
      }
    }
  }
  return tapers;
}

// Another window has other outer faces, which get 0. Their nodes have such weights that a wrong
// guess there would matter long after it has left the residual.
Field regraded(const Field& field, const Patches& from, const Patches& to) {
  const Index width = std::ssize(field) / from.list.back().nodes().last;
  Field result;
  for (std::size_t k = 0; k < std::min(from.list.size(), to.list.size()); ++k) {
    const auto& [across, along] = from.list[k].axes;
    const Patch& wanted = to.list[k];
    if (const Edge& edge = from.list[k].face.edge;
        to.window && (edge.from != wanted.face.edge.from || edge.to != wanted.face.edge.to))
      break;
    Field values = values_on(from.list[k], field, width);
    if (across->nodes() > 1) values = interpolated_to(*wanted.axes[0], values, *across, width);
    append(result, interpolated_to(*wanted.axes[1], values, *along, wanted.count(0) * width));
  }
  result.resize(to.list.back().nodes().last * width);
  return result;
}

Field likely_local_error(const Patches& patches, const Field& field) {
  const Index width = std::ssize(field) / patches.list.back().nodes().last;
  Field error;
  for (const Patch& patch : patches.list) {
    const Field values = values_on(patch, field, width);
    append(error, plus(likely_error_along(1, patch, values, width), 1,
                       likely_error_along(0, patch, values, width)));
  }
  return error;
}

std::vector<double> losses_by_axis(const Body& body, const Columns& field) {
  const Index width = std::ssize(field.values) / body.nodes();
  const std::vector<double> whole = squares_of(field, body, 0, width);
  std::vector<double> losses;
  for (const Patch& patch : body.patches()->list) {
    const Field values = values_on(patch, field.values, width);
    for (const int axis : {0, 1}) {
      const std::vector<double> lost = squares_of(
          {field.count, likely_error_along(axis, patch, values, width)}, body, patch.first, width);
      double& loss = losses.emplace_back();
      for (Index c = 0; c < field.count; ++c)
        loss = std::max(loss, whole[c] > 0 ? std::sqrt(lost[c] / whole[c]) : 0);
    }
  }
  return losses;
}

}  // namespace zq
