#include "parsers.h"

#include <sys/mman.h>
#include <unistd.h>

#include <map>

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
std::string path_to(const Input& input) {
  static const int file = memfd_create("input", 0);
  const std::string_view bytes = input.buffered();
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
    throw std::runtime_error("cannot write");
  return fmt::format("/proc/self/fd/{}", file);
}

void shard(Input& input) {
  Output output("/dev/null");
  merge_shards({path_to(input)}, MatrixFormat::mtx, output);
}

void result_shard(Input& input) {
  Output output("/dev/null");
  Comments comments;
  write_results(merge_results({path_to(input)}, "layer-potential", comments), ResultFormat::csv,
                output);
}

/// The length chooses among the ways that a table of numbers can be meant.
void node_fields(Input& input) {
  static const Boundary torus = named_shape("torus").discretize({4, 3});
  static const Kernel scalar = make_kernel(Pde::helmholtz, "slp", 3, {Complex(1), {}, {}, {}});
  static const Kernel vector = make_kernel(Pde::stokes, "slp", 3);
  const std::size_t way = input.buffered().size() % 7;
  const std::string path = path_to(input);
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
