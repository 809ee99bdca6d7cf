#include "files/matrices/correction_import.h"

#include <algorithm>

#include "files/matrices/operator_comments.h"
#include "files/matrices/shards.h"
#include "formats/archives/npz.h"
#include "formats/arrays/matrix_market.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/stopwatch.h"

namespace zq {

ImportedCorrection read_correction(const std::string& path, const Boundary& geometry,
                                   const Kernel& kernel) {
  const PhaseTimer timer(Phase::read);
  Input input(path, FileLayout::zip);
  const Index rows = geometry.rows() * kernel.signature.rows;
  const Index columns = geometry.rows() * kernel.signature.columns;
  const std::string reading = "reading " + input.name() + "; let this tool compute the correction";
  if (input.binary())
    return {blaming(reading, [&] { return read_npz_matrix(input, rows, columns); }), {}};
  MatrixMarketReader reader(input);
  if (reader.shape().rows != rows || reader.shape().columns != columns) {
    throw InputError("{} is {} x {}, and {} on this geometry needs {} x {}", input.name(),
                     reader.shape().rows, reader.shape().columns, kernel.name, rows, columns);
  }
  const Comments& found = reader.comments();
  if (std::any_of(found.begin(), found.end(), Shard::from_comment)) {
    throw InputError("{} is one shard; join the shards with correct-matrix {}", input.name(),
                     Setting::merge);
  }
  const bool with_numerator = std::ranges::any_of(
      found, [](const std::string& comment) { return comment.starts_with("numerator: "); });
  if (!found.empty() && found[0].starts_with("zetaquad") &&
      with_numerator != (kernel.numerator != nullptr)) {
    throw InputError("{} was made {} {}, and this run is not", input.name(),
                     with_numerator ? "with" : "without", Setting::numerator);
  }
  for (const std::string& expected : operator_comments(geometry, kernel, false)) {
    const std::string key = expected.substr(0, expected.find(' ') + 1);
    const auto given = std::find_if(found.begin(), found.end(), [&](const std::string& comment) {
      return comment.starts_with(key);
    });
    if (given == found.end() || *given == expected || !found[0].starts_with("zetaquad")) continue;
    throw InputError("{} was made with {}, and this run needs {}", input.name(), excerpt(*given),
                     excerpt(expected));
  }
  return {blaming(reading, [&] { return read_sparse_matrix(reader); }), found};
}

}  // namespace zq
