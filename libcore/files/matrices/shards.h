#pragma once

#include <optional>

#include "formats/arrays/matrix_writer.h"

namespace zq {

/// The number-th of `count` parts, from 1.
struct Shard {
  Index number = 1;
  Index count = 1;

  /// From I/N.
  static Shard parse(std::string_view text);
  static std::optional<Shard> from_comment(const std::string& comment);
  [[nodiscard]] std::string comment() const;
  [[nodiscard]] Range part_of(Index total) const {
    return {total * (number - 1) / count, total * number / count};
  }
};

/// The matrix of a tool's Matrix Market shards, given in any order. Refuses a missing, repeated,
/// truncated or mismatched shard.
MatrixHeader joined_shards(const std::vector<std::string>& paths, const std::string& tool);

/// Writes what a single run of correct-matrix would have, or else nothing.
void merge_shards(const std::vector<std::string>& paths, MatrixFormat format, Output& output);

}  // namespace zq
