#include "files/equilibria/casing_results.h"

#include "files/fields/vts.h"
#include "formats/archives/netcdf.h"
#include "formats/text/numbers.h"
#include "formats/text/rows.h"
#include "support/fields.h"

namespace zq {
namespace {

enum CasingPlace { kPart, kPoints, kNormals, kTotal };

std::vector<double> normal_part(const Results& results) {
  std::vector<double> sums(results.fields[kPart].size() / 3);
  for (std::size_t k = 0; k < 3 * sums.size(); ++k)
    sums[k / 3] += results.fields[kPart][k].real() * results.fields[kNormals][k].real();
  return sums;
}

/// The listed vectors, and then any numbers of a last column.
void write_csv(const std::string& header, const std::vector<const Field*>& vectors,
               const std::vector<double>& last, Output& output) {
  output.write(header + "\n");
  write_rows(output, std::ssize(*vectors[0]) / 3, [&](Index row, std::string& text) {
    for (Index k = 0; k < 3 * std::ssize(vectors); ++k) {
      if (k > 0) text += ',';
      append_number(text, (*vectors[k / 3])[3 * row + k % 3].real() + 0.0);
    }
    if (!last.empty()) append_number(text += ',', last[row]);
    text += '\n';
  });
}

Vectors vectors_in(const Field& field) {
  return Array{std::ssize(field) / 3, 3, false, field}.vectors(0, 3);
}

/// With phi as the first index.
NetcdfVariable on_grid(const Field& field, Size size) {
  const Index components = std::ssize(field) / (size.nu * size.nv);
  NetcdfVariable variable{{size.nu, size.nv}, {}};
  if (components > 1) variable.shape.push_back(components);
  for (Index k = 0; k < std::ssize(field); ++k) {
    const Index node = k / components / size.nv + size.nu * (k / components % size.nv);
    variable.values.push_back(field[node * components + k % components].real());
  }
  return variable;
}

// Stellarator symmetry makes the normal field odd in the two angles together.
NetcdfVariable over_torus(const NetcdfVariable& normal, const CasingGrid& grid) {
  const auto [nu, nv] = grid.size;
  const Index columns = grid.half_period ? 2 * nu : nu;
  NetcdfVariable whole{{columns * grid.periods, nv}, {}};
  for (Index k = 0; k < columns * grid.periods * nv; ++k) {
    const Index i = k / nv % columns;
    whole.values.push_back(i < nu ? normal.values[i * nv + k % nv]
                                  : -normal.values[(columns - 1 - i) * nv + wrap(-k, nv)]);
  }
  return whole;
}

// simsopt's angles are in turns, and its normal is along du x dv.
void write_simsopt(const Results& results, const CasingGrid& grid, Output& output) {
  const Size size = grid.size;
  NetcdfVariable phi{{size.nu}, {}};
  NetcdfVariable theta{{size.nv}, {}};
  for (Index i = 0; i < size.nu; ++i) {
    const double place =
        grid.half_period ? (static_cast<double>(i) + 0.5) / 2 : static_cast<double>(i);
    phi.values.push_back(place / static_cast<double>(size.nu * grid.periods));
  }
  for (Index j = 0; j < size.nv; ++j)
    theta.values.push_back(static_cast<double>(j) / static_cast<double>(size.nv));
  const auto count = [](const std::string& name, Index value, const std::string& description) {
    return NetcdfEntry{name, {}, {{}, {static_cast<double>(value)}}, "Dimensionless", description};
  };
  std::vector entries{count("nfp", grid.periods, "Field periods")};
  for (const std::string prefix : {"src_", "trgt_"}) {
    entries.push_back(count(prefix + "nphi", size.nu, "Nodes along phi"));
    entries.push_back(count(prefix + "ntheta", size.nv, "Nodes along theta"));
    entries.push_back(
        {prefix + "phi", {prefix + "nphi"}, phi, "Dimensionless", "Toroidal angle, in turns"});
    entries.push_back({prefix + "theta",
                       {prefix + "ntheta"},
                       theta,
                       "Dimensionless",
                       "Poloidal angle, in turns"});
  }
  const double sign = grid.outward ? 1 : -1;
  const std::vector<double> outward = normal_part(results);
  const NetcdfVariable normal = on_grid(scaled(sign, {outward.begin(), outward.end()}), size);
  const std::vector<std::string> given{"src_nphi", "src_ntheta", "xyz"};
  const std::vector<std::string> found{"trgt_nphi", "trgt_ntheta", "xyz"};
  entries.push_back(
      {"gamma", given, on_grid(results.fields[kPoints], size), "meter", "Points of the surface"});
  entries.push_back(
      {"B_total", given, on_grid(results.fields[kTotal], size), "Tesla", "Total field"});
  entries.push_back({"unit_normal", found, on_grid(scaled(sign, results.fields[kNormals]), size),
                     "Dimensionless", "Along d/dphi x d/dtheta"});
  entries.push_back({"B_external", found, on_grid(results.fields[kPart], size), "Tesla",
                     "Field of the currents outside"});
  entries.push_back({"B_external_normal",
                     {"trgt_nphi", "trgt_ntheta"},
                     normal,
                     "Tesla",
                     "Its part along unit_normal"});
  entries.push_back({"B_external_normal_extended",
                     {"trgt_nphi_extended", "trgt_ntheta"},
                     over_torus(normal, grid),
                     "Tesla",
                     "The same over the whole torus"});
  write_netcdf(entries, output);
}

/// The nodes that were asked for, as an open sheet.
void write_picture(const Results& results, const std::optional<CasingGrid>& grid, Output& output) {
  std::vector data{vector_data("b", vectors_in(results.fields[kPart]))};
  if (grid) data.push_back({"bn", 1, normal_part(results)});
  write_vts(vectors_in(results.fields[kPoints]), std::move(data), output, grid ? grid->size.nu : 0);
}

}  // namespace

const std::vector<std::string>& casing_format_names() {
  static const std::vector<std::string> names{"csv", "mtx", "npy", "vts", "nc"};
  return names;
}

void write_casing(Results results, const std::optional<CasingGrid>& grid, CasingFormat format,
                  Output& output) {
  if (format == CasingFormat::csv) {
    return write_csv(grid ? "x,y,z,bx,by,bz,bn" : "x,y,z,bx,by,bz",
                     {&results.fields[kPoints], &results.fields[kPart]},
                     grid ? normal_part(results) : std::vector<double>(), output);
  }
  if (format == CasingFormat::nc) return write_simsopt(results, grid.value(), output);
  if (format == CasingFormat::vts) return write_picture(results, grid, output);
  results.fields.resize(1);
  write_results(results, format == CasingFormat::mtx ? ResultFormat::mtx : ResultFormat::npy,
                output);
}

void write_casing_gradient(Results results, const std::optional<CasingGrid>& grid,
                           CasingFormat format, Output& output) {
  const std::vector<Field>& fields = results.fields;
  if (format == CasingFormat::csv) {
    return write_csv("x,y,z,dbx_dx,dbx_dy,dbx_dz,dby_dx,dby_dy,dby_dz,dbz_dx,dbz_dy,dbz_dz",
                     {&fields[3], fields.data(), &fields[1], &fields[2]}, {}, output);
  }
  if (format == CasingFormat::vts) {
    std::vector<PointData> data;
    data.reserve(3);
    for (int c = 0; c < 3; ++c)
      data.push_back(vector_data(std::string("grad_b") + "xyz"[c], vectors_in(fields[c])));
    return write_vts(vectors_in(fields[3]), std::move(data), output, grid ? grid->size.nu : 0);
  }
  results.fields.resize(3);
  write_results(results, format == CasingFormat::mtx ? ResultFormat::mtx : ResultFormat::npy,
                output);
}

}  // namespace zq
