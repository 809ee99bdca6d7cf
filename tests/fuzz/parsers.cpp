#include "parsers.h"

#include <sys/mman.h>
#include <unistd.h>

#include <map>

#include "files/boundary_files.h"
#include "files/experiment.h"
#include "files/shape_file.h"
#include "files/shards.h"
#include "filters/zeta_fields.h"
#include "formats/array.h"
#include "formats/matrix_market.h"
#include "formats/npy.h"
#include "formats/numbers.h"
#include "formats/record_stream.h"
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

/// Shards are read by name, so the bytes go into a file in memory.
void shard(Input& input) {
  static const int file = memfd_create("shard", 0);
  const std::string_view bytes = input.buffered();
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
    throw std::runtime_error("cannot write");
  Output output("/dev/null");
  merge_shards({fmt::format("/proc/self/fd/{}", file)}, MatrixFormat::mtx, output);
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
      {"namelist", [](Input& input) { read_vmec(input); }},
      {"focus", [](Input& input) { read_focus(input); }},
      {"geometry", [](Input& input) { read_shape(input); }},
      {"experiment", [](Input& input) { read_experiment(input, ".", true); }}};
  try {
    Input input("input", bytes);
    parsers.at(parser)(input);
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const NotReached&) {
    return false;
  }
}

}  // namespace zq::fuzz
