#pragma once

#include "correction/diagnostics.h"

namespace zq {

/// Words a diagnostic as a warning, with its remedy.
void warn_of(const Diagnostic& diagnostic);

}  // namespace zq
