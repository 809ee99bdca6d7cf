#include "correction/zeta/scheme.h"

namespace zq {

std::unique_ptr<RowScheme> make_scheme(Scheme scheme, const SchemeRequest& request) {
  if (request.body->dimension() == 2) return curve_scheme(request, scheme == Scheme::alternating);
  return scheme == Scheme::compact ? compact_scheme(request) : unified_scheme(request);
}

}  // namespace zq
