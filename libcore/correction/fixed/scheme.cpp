#include "correction/fixed/scheme.h"

namespace zq {

FineNodes::FineNodes(Index row, Index nodes, Offset box)
    : j(row),
      count(nodes),
      reach(box),
      points(index(box) + kMost),
      normals(points.size()),
      weights(points.size()),
      tangents{Vectors(points.size()), Vectors(points.size())} {}

std::unique_ptr<RowScheme> make_scheme(Scheme scheme, const SchemeRequest& request) {
  if (request.body->dimension() == 2) return curve_scheme(request, scheme == Scheme::alternating);
  return scheme == Scheme::compact && !has_numerator(request.kernels) ? compact_scheme(request)
                                                                      : unified_scheme(request);
}

}  // namespace zq
