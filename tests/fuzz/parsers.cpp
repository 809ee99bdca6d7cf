#include "parsers.h"

#include <sys/mman.h>
#include <unistd.h>

#include <map>

#include <sstream>
#include "files/equilibria/boundary_inputs.h"
#include "files/equilibria/desc_input.h"
#include "files/equilibria/wout.h"
#include "files/fields/result_shards.h"
#include "files/fields/vector_files.h"
#include "files/materials/optical_table.h"
#include "files/matrices/shards.h"
#include "files/shapes/point_tables.h"
#include "files/shapes/shape_file.h"
#include "files/studies/experiment.h"
#include "files/studies/section_journal.h"
#include "files/studies/t_matrix_file.h"
#include "filters/zeta_fields.h"
#include "formats/archives/npz.h"
#include "formats/arrays/array.h"
#include "formats/arrays/matrix_market.h"
#include "formats/arrays/npy.h"
#include "formats/json/record_stream.h"
#include "formats/text/formula_text.h"
#include "formats/text/numbers.h"
#include "geometry/patches/patches.h"
#include "geometry/shapes/catalogue.h"
#include "geometry/shapes/solids.h"
#include "kernels/numerator.h"
#include "support/error.h"

namespace zq::fuzz {
namespace {

void numbers(Input& input) {
  const std::string text(input.buffered());
  if (text.find('/') != std::string::npos) Shard::parse(text);
  if (text.find('x') != std::string::npos) parse_size(text);
  const Complex value = parse_complex(text);
  if (parse_complex(complex_text(value)) != value)
    throw std::logic_error("a number does not read back");
}

void records(Input& input) {
  RecordReader(input).for_each([](Record record) {
    std::ignore = record.csv_cells();
    if (Record::parse(record.json()).json() != record.json())
      throw std::logic_error("a record does not read back");
    if (record.has("s")) add_epstein_fields(record);
    if (record.has("degree") || record.has("partials")) add_wigner_fields(record, {}, std::nullopt);
    if (record.has("line") || record.has("wigner")) with_weights(record, "");
  });
}

/// For parsers that read by name, the bytes go into a file in memory.
std::string path_to(std::string_view bytes, std::size_t number = 0) {
  static std::vector<int> files;
  if (number == files.size()) files.push_back(memfd_create("input", 0));
  const int file = files[number];
  if (ftruncate(file, 0) != 0 || lseek(file, 0, SEEK_SET) != 0 ||
      pwrite(file, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
    throw std::runtime_error("cannot write");
  return fmt::format("/proc/self/fd/{}", file);
}

void shard(Input& input) {
  Output output("/dev/null");
  merge_shards({path_to(input.buffered())}, MatrixFormat::mtx, output);
}

void result_shard(Input& input) {
  Output output("/dev/null");
  Comments comments;
  write_results(merge_results({path_to(input.buffered())}, "layer-potential", comments),
                ResultFormat::csv, output);
}

/// The length chooses among the ways that a table of numbers can be meant.
void node_fields(Input& input) {
  static const Boundary torus = named_shape("torus").discretize({4, 3});
  static const Kernel scalar = make_kernel(Pde::helmholtz, "slp", 3, {Complex(1), {}, {}, {}});
  static const Kernel vector = make_kernel(Pde::stokes, "slp", 3);
  const std::size_t way = input.buffered().size() % 7;
  const std::string path = path_to(input.buffered());
  if (way < 4)
    read_node_fields(path, torus, way < 2 ? scalar : vector,
                     way % 2 == 1 ? FieldUse::problems : FieldUse::densities);
  if (way == 4) read_targets(path, 3, false);
  if (way == 5) read_sources(path, scalar);
  if (way == 6) read_directions(path, 2, true);
}

void formula(Input& input) {
  const Formula parsed =
      parse_formula("formula", std::string(input.buffered()), Numerator::variables());
  if (parsed.components() == 1) std::ignore = Numerator(parsed, 3).size_within(1);
}

void material(Input& input) {
  const Dispersion index = read_optical_table(input).index;
  std::ignore = index.rows();
  for (const double end : index.range()) {
    if (!index.at(end)) throw std::logic_error("a range does not hold its end");
  }
}

void journal(Input& input) {
  SectionJournal rows(path_to(input.buffered()));
  const std::vector<Measurement>* const found = rows.find("key");
  if (found == nullptr) throw InputError("no row");
  for (const Measurement& each : *found) std::ignore = each.budget.relative(1e-3);
}

/// A line has a path, and then "attribute NAME TEXT", or a dataset's kind and its shape.
void add_line(const std::string& line, Hdf5Tree& tree) {
  constexpr Index kMostValues = 10'000;
  std::istringstream words(line);
  std::string path;
  std::string kind;
  words >> path >> kind;
  if (kind == "attribute") {
    words >> kind;
    words >> tree.attributes[path][kind];
    return;
  }
  Hdf5Tree::Dataset dataset;
  Index size = 1;
  for (Index count = 0; words >> count; dataset.shape.push_back(count)) {
    if (count < 0 || count > kMostValues || (size *= count) > kMostValues) throw InputError("size");
  }
  dataset.values = std::vector<std::string>(size);
  if (kind == "complex") dataset.values = Field(size);
  if (kind == "real") dataset.values = std::vector<double>(size);
  if (kind == "integer") dataset.values = std::vector<Index>(size);
  tree.datasets[path] = std::move(dataset);
}

/// A checksum guards the bytes of a shard. So the input lists what the files hold, with an
/// empty line after each.
void t_matrix_shards(Input& input) {
  std::vector<std::string> paths;
  Hdf5Tree tree;
  for (std::string_view line; input.read_line(line);) {
    if (!line.empty()) {
      add_line(std::string(line), tree);
      continue;
    }
    Output file(paths.emplace_back(path_to("", paths.size())));
    write_hdf5(std::exchange(tree, {}), file, true);
    file.commit();
  }
  if (paths.empty()) throw InputError("no file");
  RowMiss miss;
  Output output("/dev/null");
  TMatrixFile::merged(paths, miss).write(TMatrixFormat::hdf5, output);
}

}  // namespace

bool accepts(const std::string& parser, const std::string& bytes) {
  static const std::map<std::string, void (*)(Input&)> parsers{
      {"numbers", numbers},
      {"records", records},
      {"shard", shard},
      {"array",
       [](Input& input) {
         read_array(input, {{"x", "y", "z"}, true});
       }},
      {"matrix-market", [](Input& input) { read_dense_matrix(input); }},
      {"npy", [](Input& input) { read_npy(input); }},
      {"namelist",
       [](Input& input) { std::ignore = read_boundary_namelist(input).shape("", false); }},
      {"vmec-json", [](Input& input) { std::ignore = read_vmec_json(input).shape("", true); }},
      {"desc", [](Input& input) { std::ignore = read_desc_input(input).shape("", true); }},
      {"nescin", [](Input& input) { read_nescin(input, {}); }},
      {"wout", [](Input& input) { read_wout(input); }},
      {"npz", [](Input& input) { read_npz_matrix(input, 8, 8); }},
      {"node-fields", node_fields},
      {"result-shard", result_shard},
      {"focus", [](Input& input) { read_focus(input); }},
      {"polygon",
       [](Input& input) {
         std::ignore = Shape(sides_of(read_outline(input))).discretize({40, 0});
       }},
      {"profile",
       [](Input& input) {
         std::ignore = Shape(revolved(read_profile(input))).discretize({4, 24});
       }},
      {"material", material},
      {"formula", formula},
      {"journal", journal},
      {"t-matrix-shards", t_matrix_shards},
      {"geometry", [](Input& input) { read_shapes(input); }},
      {"experiment", [](Input& input) { read_experiment(input, ".", true); }}};
  try {
    Input input("input", bytes, parser == "npz" ? FileLayout::zip : FileLayout::netcdf);
    parsers.at(parser)(input);
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const NotReached&) {
    return false;
  }
}

}  // namespace zq::fuzz
