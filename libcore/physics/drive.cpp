#include "physics/drive.h"

#include "operators/formula_fields.h"
#include "solve/net_flux.h"
#include "support/error.h"

namespace zq {
namespace {

void check_slip(const Boundary& boundary, const Regions& regions, const Columns& slip) {
  for (Index c = 0; c < slip.count; ++c) {
    const Field values = slip.column(c);
    for (const BodyList& group : regions.each_with(1)) {
      const auto [flux, size] =
          outflow(boundary.bodies()[group[0]], part_of(values, boundary, group[0]));
      tell_defect(
          std::abs(flux), size,
          fmt::format("{} has a net flux of {:.3g} through body {}, against a total of {:.3g}",
                      Setting::slip, std::abs(flux), group[0], size),
          "a body keeps its volume, so remove that", "the body acts as a source");
    }
  }
}

/// At the points of the wall below the nodes.
void check_wall(const Boundary& boundary, const StokesFlow& flow) {
  Cloud points{boundary.points(), {}};
  const Range all{0, flow.columns()};
  const std::vector<double> speeds = flow.at({}, points, all, false).largest_sizes();
  std::ranges::fill(points.points.axis[boundary.dimension() - 1], 0);
  const std::vector<double> slips = flow.at({}, points, all, false).largest_sizes();
  for (std::size_t c = 0; c < slips.size(); ++c) {
    tell_defect(
        slips[c], speeds[c],
        fmt::format("the flow has a speed of {:.3g} on the wall, against {:.3g} at the bodies",
                    slips[c], speeds[c]),
        "the wall is at rest, so let the flow vanish there", "the wall moves with it");
  }
}

Columns off_containers(const Boundary& boundary, const Regions& regions, Columns field) {
  for (const BodyList& group : regions.each_with(-1)) {
    const Range nodes = boundary.nodes_of(group[0]);
    std::fill(field.row(nodes.first * boundary.dimension()),
              field.row(nodes.last * boundary.dimension()), 0);
  }
  return field;
}

}  // namespace

Columns columns_or_copies(const Columns& field, Range columns) {
  return field.count > 1 ? field.columns_in(columns)
                         : Columns::of(std::vector(columns.size(), field.values));
}

Index Drive::columns(int dimension, Index loads) const {
  const std::array counts{loads, flow ? flow->columns() : 1,
                          slip ? ceil_div(slip->components(), dimension) : slip_at_nodes.count};
  const Index most = std::ranges::max(counts);
  if (std::ranges::all_of(counts, [&](Index count) { return count == 1 || count == most; }))
    return most;
  throw InputError(
      "the loads, the flow and the slip have {}, {} and {} columns; give each one, or as many as "
      "the others",
      counts[0], counts[1], counts[2]);
}

void Drive::check(const Boundary& boundary, const Problem& problem) const {
  const Regions regions(boundary, problem);
  if (flow) flow->check(boundary, regions, problem);
  if (flow && problem.substrate) check_wall(boundary, *flow);
  if (!slip_at_nodes.values.empty()) check_slip(boundary, regions, slip_at_nodes);
  if (!slip) return;
  const Boundary fine = twice_as_fine(boundary);
  check_slip(fine, regions, formula_at_nodes(*slip, fine, boundary.dimension()));
}

Columns Drive::drifts(const Boundary& given, Range columns) const {
  Cloud firsts;
  for (const Body& body : given.bodies()) firsts.points.push_back(body.points()[0]);
  return flow ? flow->at({}, firsts, columns, false)
              : Columns::zeros(firsts.size() * given.dimension(), columns.size());
}

Columns Drive::slips(const Boundary& boundary, const Regions& regions, Range columns) const {
  if (!slip) return Columns::zeros(boundary.nodes() * boundary.dimension(), columns.size());
  return off_containers(
      boundary, regions,
      columns_or_copies(formula_at_nodes(*slip, boundary, boundary.dimension()), columns));
}

Columns Drive::given_slips(const Boundary& given, const Regions& regions, Range columns) const {
  return off_containers(given, regions, columns_or_copies(slip_at_nodes, columns));
}

Columns Drive::disturbance(const Boundary& boundary, const Regions& regions, const Columns& drifts,
                           Range columns) const {
  Columns data = slips(boundary, regions, columns);
  if (!flow) return data;
  const int dimension = boundary.dimension();
  Columns relative = flow->at({}, {boundary.points(), {}}, columns, false);
  for (Index row = 0; row < relative.rows(); ++row) {
    const Complex* const drift = drifts.row(
        static_cast<Index>(boundary.body_of(row / dimension)) * dimension + row % dimension);
    for (Index c = 0; c < relative.count; ++c) relative.row(row)[c] -= drift[c];
  }
  data.add(-1, off_containers(boundary, regions, std::move(relative)));
  return data;
}

Columns Drive::tractions(const Boundary& boundary, const Regions& regions, int side,
                         const Kernel& single, Range columns) const {
  Columns all = Columns::zeros(boundary.nodes() * boundary.dimension(), columns.size());
  for (const BodyList& group : flow ? regions.each_with(side) : std::vector<BodyList>()) {
    const Body& body = boundary.bodies()[group[0]];
    std::ranges::copy(
        scaled(side, flow->at(single, {body.points(), body.normals()}, columns, false).values),
        all.row(boundary.nodes_of(group[0]).first * boundary.dimension()));
  }
  return all;
}

}  // namespace zq
