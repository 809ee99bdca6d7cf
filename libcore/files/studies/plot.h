#pragma once

#include "files/studies/picture.h"
#include "study/orders.h"

namespace zq {

/// A log-log plot of errors.
void plot_convergence(const std::string& title, const std::vector<RowSeries>& series,
                      Picture& picture);

}  // namespace zq
