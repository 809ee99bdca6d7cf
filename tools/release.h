#pragma once

namespace zq {

/// The version, and in a checkout a plus and the commit, such as 0.3.0+3d13e99.
const char* release_name();

}  // namespace zq
