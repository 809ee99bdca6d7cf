#pragma once

#include "files/fields/results.h"
#include "files/matrices/operator_comments.h"
#include "files/matrices/shards.h"

namespace zq {

/// One block of the rows of some results, as a sparse matrix with global indices.
struct ResultShard {
  Shard shard;
  /// The nodes or targets of all shards together.
  Index total = 0;
  /// Whatever the shards must agree on, each as "key: value".
  Comments comments;

  /// Refuses more shards than there are rows.
  [[nodiscard]] std::vector<Index> rows() const;
  void write(const std::string& tool, const Results& results, Output& output) const;
};

/// The results of all shards, which cannot be drawn. Sets the comments to theirs.
Results merge_results(const std::vector<std::string>& paths, const std::string& tool,
                      Comments& comments);

/// The numbers in the comment with some key; none if there is no such comment.
std::vector<Index> comment_numbers(const Comments& comments, const std::string& key);

/// A checksum of what the results were computed from.
std::string input_comment(const std::vector<Field>& fields, const std::vector<Vectors>& vectors);

}  // namespace zq
