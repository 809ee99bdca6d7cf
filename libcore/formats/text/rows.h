#pragma once

#include <functional>

#include "formats/streams/output.h"
#include "support/types.h"

namespace zq {

/// Formats `count` items on all threads, and writes them in order.
void write_rows(Output& output, Index count,
                const std::function<void(Index, std::string&)>& append);

}  // namespace zq
