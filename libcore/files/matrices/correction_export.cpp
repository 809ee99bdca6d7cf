#include "files/matrices/correction_export.h"

#include <fmt/format.h>
#include <algorithm>

#include "correction/fixed/scheme.h"
#include "correction/folding.h"
#include "correction/offer.h"
#include "correction/stream.h"
#include "files/matrices/operator_comments.h"
#include "formats/streams/bytes.h"
#include "operators/dense.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {
namespace {

Comments all_comments(const Boundary& boundary, const Kernel& kernel, const ZetaChoice& rule,
                      const ExportSettings& settings) {
  Comments comments{"zetaquad " ZETAQUAD_VERSION " correct-matrix"};
  for (const std::string& line : operator_comments(boundary, kernel, settings.full))
    comments.push_back(line);
  comments.push_back(!RuleOffer(boundary).nested && !settings.digits
                         ? "scheme: refined"
                         : "scheme: " + scheme_name(rule.scheme) +
                               (rule.adaptive ? ", adaptive" : ""));
  comments.push_back(fmt::format("order: {}", *rule.order));
  if (settings.digits) comments.push_back(fmt::format("digits: {}", *settings.digits));
  if (rule.supplied != nullptr) {
    std::uint32_t sum = 0;
    for (const std::vector<double>& weights : rule.supplied->weights)
      sum = checksum(bytes_of(weights), sum);
    comments.push_back(fmt::format("weights: {:08x}", sum));
  }
  if (settings.shard) comments.push_back(settings.shard->comment());
  return comments;
}

/// Turns one kernel's corrections into the rows that are written, sparse or dense.
class MatrixRows {
 public:
  MatrixRows(const Boundary& boundary, const Kernel& kernel, bool full)
      : folding_(boundary),
        whole_{boundary.rows() * kernel.signature.rows, boundary.rows() * kernel.signature.columns,
               0, kernel.complex()} {
    if (full) dense_.emplace(boundary, kernel);
  }

  /// The whole matrix's size, with the entries of kernel k in some blocks.
  [[nodiscard]] MatrixShape shape(const std::vector<RowBlock>& blocks, std::size_t k) const {
    MatrixShape shape = whole_;
    for (const RowBlock& block : blocks) {
      const BlockRows& rows = block.kernels[k];
      BlockRows folded;
      shape.entries += dense_ ? rows.targets.size() * rows.block.rows * shape.columns
                              : folding_(rows, false, folded).entries();
    }
    return shape;
  }

  void fill(const BlockRows& correction, bool values, SparseRows& rows) const {
    BlockRows complete;
    if (dense_) dense_->complete(correction, values, complete);
    BlockRows folded;
    assemble(folding_(dense_ ? complete : correction, values, folded), rows);
  }

 private:
  Folding folding_;
  MatrixShape whole_;
  std::optional<DenseOperator> dense_;
};

}  // namespace

Index export_correction(const Boundary& boundary, const std::vector<Kernel>& kernels,
                        const CorrectionSettings& rule, const ExportSettings& settings,
                        const std::vector<Output*>& outputs) {
  const std::unique_ptr<RowRule> rows = make_rule(boundary, kernels, rule);
  const ZetaChoice named =
      RuleOffer(boundary).graded ? rule_in_use(boundary, rule, kernels) : rule.choice;
  std::vector<MatrixRows> matrices;
  matrices.reserve(kernels.size());
  for (const Kernel& kernel : kernels) matrices.emplace_back(boundary, kernel, settings.full);
  const Index count = boundary.nodes();
  const Index dense_piece = std::max<Index>(100'000 / (count * kernels[0].components()), 1);
  const Index piece = std::min(rows->piece_size(), settings.full ? dense_piece : count);
  const Range part = settings.shard.value_or(Shard()).part_of(boundary.rows());
  const std::vector<Range> pieces = [&] {
    const std::vector<Index> nodes = period_nodes(boundary);
    return pieces_of(boundary, std::vector(nodes.begin() + part.first, nodes.begin() + part.last),
                     piece);
  }();

  // Every format puts some of the structure before the values.
  std::vector<RowBlock> outlines = outline_rows(*rows, pieces);
  Index refined = 0;
  for (const RowBlock& outline : outlines) refined += outline.refined;
  std::vector<std::unique_ptr<MatrixWriter>> writers(outputs.size());
  parallel_for(std::ssize(outputs), [&](Index k) {
    const PhaseTimer timer(Phase::write);
    const auto for_each_block = [&](const auto& visit) {
      SparseRows structure;
      for (const RowBlock& outline : outlines) {
        matrices[k].fill(outline.kernels[k], false, structure);
        visit(structure);
      }
    };
    writers[k] =
        MatrixWriter::start(settings.format, *outputs[k],
                            {matrices[k].shape(outlines, k),
                             all_comments(boundary, kernels[k], named, settings), for_each_block});
  });

  struct Pending {
    SparseRows rows;
    MatrixWriter::Encoded encoded;
  };
  std::vector<std::vector<Pending>> pending(thread_count(), std::vector<Pending>(outputs.size()));
  const auto encode = [&](Index, const RowBlock& block) {
    for (std::size_t k = 0; k < outputs.size(); ++k) {
      Pending& own = pending[thread_number()][k];
      matrices[k].fill(block.kernels[k], true, own.rows);
      const PhaseTimer timer(Phase::write);
      writers[k]->encode(own.rows, own.encoded);
    }
  };
  const auto write = [&] {
    for (std::size_t k = 0; k < outputs.size(); ++k)
      writers[k]->write(pending[thread_number()][k].encoded);
  };
  stream_rows(*rows, pieces, rule.observer, encode, write, outlines);
  for (const auto& writer : writers) writer->finish();
  return refined;
}

}  // namespace zq
