#include "files/correction_export.h"

#include <algorithm>

#include "correction/assembly.h"
#include "files/operator_comments.h"
#include "formats/bytes.h"
#include "operators/dense.h"
#include "support/error.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {
namespace {

Comments all_comments(const Correction& correction, const Kernel& kernel,
                      const ExportSettings& settings) {
  const CorrectionSettings& rule = correction.settings();
  Comments comments = operator_comments(correction.geometry(), kernel, settings.full);
  comments.insert(comments.begin(), "zetaquad " ZETAQUAD_VERSION " correct-matrix");
  comments.push_back("scheme: " + scheme_names()[static_cast<int>(rule.scheme)] +
                     (rule.adaptive ? ", adaptive" : ""));
  comments.push_back(fmt::format("order: {}", *rule.order));
  if (rule.supplied != nullptr) {
    std::uint32_t sum = 0;
    for (const std::vector<double>& weights : rule.supplied->weights)
      sum = checksum(bytes_of(weights), sum);
    comments.push_back(fmt::format("weights: {:08x}", sum));
  }
  if (settings.shard) comments.push_back(settings.shard->comment());
  return comments;
}

/// One kernel's matrix, sparse or dense.
class MatrixRows {
 public:
  MatrixRows(const Correction& correction, std::size_t kernel, bool full)
      : correction_(correction), kernel_(kernel) {
    if (full) dense_.emplace(correction, kernel);
  }

  [[nodiscard]] MatrixShape shape(Range nodes) const {
    return dense_ ? dense_->shape(nodes) : correction_shape(correction_, kernel_, nodes);
  }

  /// As many nodes as have about 100000 entries.
  [[nodiscard]] Index block_nodes() const {
    return std::max<Index>(100'000 / std::max<Index>(shape({0, 1}).entries, 50), 1);
  }

  void for_each_block(Range nodes, const std::function<void(const SparseRows&)>& visit) const {
    SparseRows rows;
    const Index piece = block_nodes();
    for (Index k = 0; k < ceil_div(nodes.size(), piece); ++k) {
      if (dense_) dense_->assemble_structure(piece_of(nodes, piece, k), rows);
      if (!dense_) assemble_structure(correction_, kernel_, piece_of(nodes, piece, k), rows);
      visit(rows);
    }
  }

  void fill(const RowBlock& block, SparseRows& rows) const {
    if (dense_) return dense_->assemble(block, rows);
    assemble(correction_, kernel_, block, rows);
  }

 private:
  const Correction& correction_;
  std::size_t kernel_;
  std::optional<DenseOperator> dense_;
};

}  // namespace

void export_correction(const Correction& correction, const ExportSettings& settings,
                       const std::vector<Output*>& outputs) {
  const Index count = correction.geometry().nodes();
  const Range nodes = settings.shard ? settings.shard->part_of(count) : Range{0, count};
  std::vector<MatrixRows> matrices;
  for (std::size_t k = 0; k < outputs.size(); ++k)
    matrices.emplace_back(correction, k, settings.full);

  std::vector<std::unique_ptr<MatrixWriter>> writers(outputs.size());
  parallel_for(std::ssize(outputs), [&](Index k) {
    const PhaseTimer timer(Phase::write);
    const MatrixHeader header{matrices[k].shape(nodes),
                              all_comments(correction, correction.kernels()[k], settings),
                              [&](const auto& visit) { matrices[k].for_each_block(nodes, visit); }};
    writers[k] = MatrixWriter::start(settings.format, *outputs[k], header);
  });

  struct Pending {
    SparseRows rows;
    MatrixWriter::Encoded encoded;
  };
  std::vector<std::vector<Pending>> pending(thread_count(), std::vector<Pending>(outputs.size()));
  const auto encode = [&](const RowBlock& block) {
    for (std::size_t k = 0; k < outputs.size(); ++k) {
      Pending& own = pending[thread_number()][k];
      matrices[k].fill(block, own.rows);
      const PhaseTimer timer(Phase::write);
      writers[k]->encode(own.rows, own.encoded);
    }
  };
  const auto write = [&] {
    for (std::size_t k = 0; k < outputs.size(); ++k)
      writers[k]->write(pending[thread_number()][k].encoded);
  };
  correction.stream(nodes, encode, write, settings.full ? matrices[0].block_nodes() : count);
  for (const auto& writer : writers) writer->finish();
}

}  // namespace zq
