#pragma once

#include <functional>
#include <string>
#include <variant>

#include "support/types.h"

// What a rule finds out about its own accuracy.
namespace zq {

/// At the longest step.
struct FewNodesAWavelength {
  double nodes = 0;
  double needed = 0;
};

struct SlenderCells {
  /// The longest side over the shortest side or diagonal.
  double slenderness = 0;
  int order = 0;
  double round_off = 0;
};

/// The nodes where the asymptotic series diverges.
struct Divergence {
  Index nodes = 0;
  Index diverging = 0;
  /// The node whose series has the largest last term, and that term over the density.
  std::string worst_node{};
  double worst_term = 0;
  int order = 0;
  /// Whether the order was lowered at those nodes.
  bool lowered = false;

  /// `later` must cover later nodes.
  void merge(const Divergence& later) {
    const Index all = nodes + later.nodes;
    const Index all_diverging = diverging + later.diverging;
    if (later.worst_term > worst_term) *this = later;
    nodes = all;
    diverging = all_diverging;
  }
};

/// Rows that do not fit in memory, and are computed again for each application.
struct RowsOverBudget {
  double gigabytes = 0;
  double stored_gigabytes = 0;
};

using Diagnostic = std::variant<FewNodesAWavelength, SlenderCells, Divergence, RowsOverBudget>;

/// Receives each diagnostic as soon as it is known, on the thread that asked for the work.
using Observer = std::function<void(const Diagnostic&)>;

inline void ignore_diagnostic(const Diagnostic&) {}

}  // namespace zq
