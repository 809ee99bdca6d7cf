#include "diagnostics.h"

#include "support/limits.h"
#include "support/messages.h"
#include "support/setting.h"

namespace zq {
namespace {

std::string words(const FewNodesAWavelength& found) {
  return fmt::format(
      "the grid has only {:.2g} nodes a wavelength at its longest step, and needs at least {}; "
      "refine it or lower {}",
      found.nodes, found.needed, Setting::wavenumber);
}

std::string words(const SlenderCells& found) {
  return fmt::format(
      "some cells are {:.0f} times longer than wide, so at order {} round-off may reach {:.0e}; "
      "{}make them squarer, as discretize --size N does",
      found.slenderness, found.order, found.round_off,
      found.slenderness > limits::kRefinedSlenderness ? "" : "pass --digits, or ");
}

std::string words(const Divergence& found) {
  if (found.lowered) {
    return fmt::format(
        "--adaptive lowered the order at {} of {} nodes, where the series diverges; the worst is "
        "{}. For full accuracy there, pass --digits",
        found.diverging, found.nodes, found.worst_node);
  }
  return fmt::format(
      "the correction series diverges at {} of {} nodes, where the grid does not resolve the "
      "curvature; the worst is {}, where its last term is {:.1e}. Pass --digits to refine those "
      "nodes",
      found.diverging, found.nodes, found.worst_node, found.worst_term);
}

std::string words(const RowsOverBudget& found) {
  return fmt::format(
      "the corrections take {:.1f} GB, and only {:.1f} GB are stored. The rest are computed again "
      "at each use, which is slow; use fewer nodes or digits",
      found.gigabytes, found.stored_gigabytes);
}

}  // namespace

void warn_of(const Diagnostic& diagnostic) {
  send_warning(std::visit([](const auto& found) { return words(found); }, diagnostic));
}

}  // namespace zq
