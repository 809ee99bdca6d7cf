#include "files/studies/t_matrix_file.h"

#include "files/fields/results.h"
#include "formats/arrays/npy.h"
#include "formats/streams/bytes.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr const char* kComputation = "/computation";
constexpr const char* kMatrices = "/tmatrix";
constexpr const char* kMesh = "/geometry/mesh";

std::string group_of(std::size_t body, std::size_t bodies) {
  return bodies == 1 ? "/scatterer" : fmt::format("/scatterer_{}", body);
}

Hdf5Tree::Dataset rows_of(const Vectors& vectors, int dimension) {
  std::vector<double> values(vectors.size() * dimension);
  for (Index k = 0; k < std::ssize(values); ++k)
    values[k] = vectors.axis[k % dimension][k / dimension];
  return {{vectors.size(), dimension}, std::move(values)};
}

/// One matrix under the other.
Field stacked(std::vector<Columns> matrices, Index size) {
  check_array_size(std::ssize(matrices) * size, size);
  Field all(matrices.size() * size * size);
  for (std::size_t k = 0; k < matrices.size(); ++k) {
    const Columns own = std::move(matrices[k]);
    for (Index row = 0; row < own.count; ++row)
      std::copy_n(own.row(row), own.count, &all[(k * size + row) * size]);
  }
  return all;
}

void write_matrix(const Columns& matrix, ResultFormat format, Output& output) {
  write_results({.name = "T", .fields = matrix.split(), .complex = true}, format, output);
}

}  // namespace

const std::vector<std::string>& t_matrix_format_names() {
  static const std::vector<std::string> names{"hdf5", "mtx", "npy", "json"};
  return names;
}

TMatrixFile::TMatrixFile(const Boundary& geometry, const Problem& problem, std::string unit)
    : basis_{geometry.dimension(), problem.pde == Pde::maxwell}, unit_(std::move(unit)) {
  about_.attributes["/"] = {{"storage_format_version", "v1"}};
  about_.attributes[kComputation] = {{"software", "zetaquad=" ZETAQUAD_VERSION},
                                     {"method", "BEM, Nystrom's method with zeta corrections"}};
  for (const std::size_t b : every_body(geometry)) {
    const Body& body = geometry.bodies()[b];
    const std::string group = group_of(b, geometry.bodies().size());
    about_.attributes[group + "/geometry"] = {{"unit", unit_}};
    about_.attributes[group + kMesh] = {{"unit", unit_}};
    about_.datasets[group + kMesh + "/points"] = rows_of(body.points(), body.dimension());
    about_.datasets[group + kMesh + "/normals"] = rows_of(body.normals(), body.dimension());
    about_.set(group + kMesh + "/weights", body.weights());
  }
}

TMatrixFile::TMatrixFile(Hdf5Tree tree)
    : basis_{tree.datasets.contains("/modes/l") ? 3 : 2,
             tree.datasets.contains("/modes/polarization")},
      about_(std::move(tree)) {
  const Hdf5Tree::Dataset all = std::move(about_.datasets[kMatrices]);
  const Field* const values = std::get_if<Field>(&all.values);
  const Index size =
      all.shape.size() == 3 && values != nullptr && !values->empty() ? all.shape[1] : 0;
  while (basis_.size() < size) ++basis_.degree;
  if (size == 0 || size != all.shape[2] || size != basis_.size())
    throw InputError("it holds no T-matrices");
  for (auto next = values->begin(); next < values->end(); next += size * size)
    matrices_.emplace_back(size, Field(next, next + size * size));
  const auto remade = [](const auto& entry) {
    return entry.first == kMatrices || entry.first.starts_with("/modes");
  };
  std::erase_if(about_.datasets, remade);
  std::erase_if(about_.attributes, remade);
}

template <class Value>
void TMatrixFile::add_value(const std::string& path, Value value) {
  if (!about_.datasets.contains(path)) about_.set(path, std::vector<Value>());
  Hdf5Tree::Dataset& dataset = about_.datasets[path];
  std::get<std::vector<Value>>(dataset.values).push_back(value);
  ++dataset.shape[0];
}

// The format has each permittivity against vacuum. Without a wavelength, the host is vacuum.
void TMatrixFile::add(const Colour& colour, const Regions& regions, Columns entries,
                      double estimated_error) {
  while (basis_.size() < entries.count) ++basis_.degree;
  matrices_.push_back(std::move(entries));
  const std::string spectrum =
      colour.wavelength ? "/vacuum_wavelength" : "/angular_vacuum_wavenumber";
  add_value(spectrum, colour.wavelength.value_or(colour.wavenumber));
  about_.attributes[spectrum] = {{"unit", colour.wavelength ? unit_ : unit_ + "^{-1}"}};
  add_value(std::string(kComputation) + "/estimated_error", estimated_error);
  const double host = colour.wavelength ? colour.wavenumber * *colour.wavelength / (2 * kPi) : 1;
  const auto add_medium = [&](const std::string& group, auto index, auto contrast) {
    add_value(group + (basis_.light ? "/relative_permittivity" : "/refractive_index"),
              basis_.light ? index * index * contrast : index);
    add_value(group + (basis_.light ? "/relative_permeability" : "/relative_density"),
              1.0 / contrast);
  };
  add_medium("/embedding", host, 1.0);
  for (std::size_t b = 0; b < regions.borders.size(); ++b) {
    const Material& material = regions.borders[b].material;
    const std::string group = group_of(b, regions.borders.size()) + "/material";
    about_.attributes[group] = {
        {"description", condition_names()[static_cast<int>(material.condition)]}};
    if (material.penetrable()) add_medium(group, host * material.index, material.contrast);
    if (material.condition == Condition::impedance)
      add_value(group + "/impedance", material.impedance);
  }
}

void TMatrixFile::mark(const Shard& shard, const std::string& sweep, const RowMiss& miss) {
  std::map<std::string, std::string>& marks = about_.attributes[kComputation];
  marks["shard"] = fmt::format("{}/{}", shard.number, shard.count);
  marks["sweep"] = sweep;
  if (!miss.message.empty()) marks[miss.fatal ? "error" : "warning"] = miss.message;
}

void TMatrixFile::append(TMatrixFile later) {
  const auto refuse = [] { throw InputError("the shards differ in what they hold"); };
  if (later.basis_.light != basis_.light || later.basis_.dimension != basis_.dimension) refuse();
  basis_.degree = std::max(basis_.degree, later.basis_.degree);
  std::ranges::move(later.matrices_, std::back_inserter(matrices_));
  for (auto& [path, dataset] : about_.datasets) {
    if (path.find(kMesh) != std::string::npos) continue;
    const Hdf5Tree::Dataset& more = later.about_.datasets[path];
    if (dataset.shape.size() != 1 || more.shape.size() != 1 ||
        dataset.values.index() != more.values.index())
      refuse();
    dataset.shape[0] += more.shape[0];
    std::visit([&]<class List>(List& values) { zq::append(values, std::get<List>(more.values)); },
               dataset.values);
  }
}

TMatrixFile TMatrixFile::merged(const std::vector<std::string>& paths, RowMiss& miss) {
  std::map<Index, TMatrixFile> found;
  std::pair<std::string, Index> sweep;
  const auto take = [&](Hdf5Tree tree) {
    std::map<std::string, std::string> marks = tree.attributes[kComputation];
    if (!marks.contains("shard"))
      throw InputError("this is no file of a run with {}, or it was truncated or changed since",
                       Setting::shard);
    for (const char* name : {"shard", "sweep", "error", "warning"})
      tree.attributes[kComputation].erase(name);
    const Shard shard = Shard::parse(marks["shard"]);
    if (found.empty()) sweep = {marks["sweep"], shard.count};
    if (sweep != std::pair(marks["sweep"], shard.count))
      throw InputError("this shard comes from another geometry, or from other settings");
    if (const bool fatal = marks.contains("error");
        !miss.fatal && (fatal || marks.contains("warning")))
      miss = {printable(marks[fatal ? "error" : "warning"]), fatal};
    if (!found.emplace(shard.number, TMatrixFile(std::move(tree))).second)
      throw InputError("shard {} comes twice", shard.number);
  };
  for (const std::string& path : paths) {
    Input input(path, FileLayout::netcdf);
    located([&] { return input.name(); }, [&] { take(read_hdf5(input).value_or(Hdf5Tree())); });
  }
  for (Index number = 1; number <= sweep.second; ++number) {
    if (!found.contains(number))
      throw InputError("shard {} of {} is missing; give all shards", number, sweep.second);
    if (number > 1) found.at(1).append(std::move(found.at(number)));
  }
  return std::move(found.at(1));
}

void TMatrixFile::add_modes() {
  std::vector<Index> degrees;
  std::vector<Index> orders;
  std::vector<std::string> kinds;
  for (const WaveBasis::Mode& mode : basis_.modes()) {
    degrees.push_back(mode.degree);
    orders.push_back(mode.order);
    kinds.emplace_back(mode.helicity > 0 ? "electric" : "magnetic");
  }
  about_.set("/modes/m", orders);
  if (basis_.dimension == 3) about_.set("/modes/l", degrees);
  if (basis_.light) about_.set("/modes/polarization", kinds);
}

void TMatrixFile::write(TMatrixFormat format, Output& output) && {
  const Index count = std::ssize(matrices_);
  const Index size = basis_.size();
  Columns all(size, stacked(std::move(matrices_), size));
  if (format == TMatrixFormat::hdf5) {
    add_modes();
    about_.datasets[kMatrices] = {{count, size, size}, std::move(all.values)};
    write_hdf5(about_, output, about_.attributes[kComputation].contains("shard"));
  } else if (format == TMatrixFormat::npy) {
    output.require_binary("npy");
    output.write(
        npy_header("<c16", count == 1 ? std::vector{size, size} : std::vector{count, size, size}));
    output.write(bytes_of(all.values));
  } else if (format == TMatrixFormat::mtx || count == 1) {
    write_matrix(all, format == TMatrixFormat::mtx ? ResultFormat::mtx : ResultFormat::json,
                 output);
  } else {
    for (Index k = 0; k < count; ++k) {
      output.write(k == 0 ? "[" : ",");
      write_matrix(all.rows_in({k * size, (k + 1) * size}), ResultFormat::json, output);
    }
    output.write("]\n");
  }
}

}  // namespace zq
