#pragma once

#include "files/fields/results.h"
#include "support/size.h"

namespace zq {

enum class CasingFormat { csv, mtx, npy, vts, nc };

/// In the order of CasingFormat.
const std::vector<std::string>& casing_format_names();

/// The grid that virtual casing's nodes lie on.
struct CasingGrid {
  Size size;
  Index periods = 1;
  bool half_period = false;
  /// Whether du x dv points outward.
  bool outward = true;
};

/// `results` has the fields of the part that was asked for and of the points, and at nodes also
/// those of the outward normals and of the total field. Targets have no grid. The format nc is that
/// of simsopt's VirtualCasing.
void write_casing(Results results, const std::optional<CasingGrid>& grid, CasingFormat format,
                  Output& output);

/// Here `results` has the gradients of B_x, B_y and B_z, and then the points. The format is not nc.
void write_casing_gradient(Results results, const std::optional<CasingGrid>& grid,
                           CasingFormat format, Output& output);

}  // namespace zq
