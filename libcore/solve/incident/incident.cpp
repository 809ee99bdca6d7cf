#include "solve/incident/incident.h"

#include "support/error.h"

namespace zq {

SharedIncident Incident::over_substrate(const Problem&, int) const {
  throw InputError("{} takes data, plane waves or a uniform field, and no other incident field",
                   Setting::substrate);
}

}  // namespace zq
