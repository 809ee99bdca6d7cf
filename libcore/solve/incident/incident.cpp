#include "solve/incident/incident.h"

#include "support/error.h"

namespace zq {

Columns Incident::far(const Kernel&, const Vectors&, bool) const {
  throw InputError("of the incident fields, only that of point sources has a far field");
}

SharedIncident Incident::over_substrate(const Problem&, int) const {
  throw InputError("{} does not take this kind of incident field", Setting::substrate);
}

}  // namespace zq
