#include "release.h"

namespace zq {

const char* release_name() { return ZETAQUAD_RELEASE; }

}  // namespace zq
