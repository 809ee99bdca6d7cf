#pragma once

#include "files/studies/choices.h"

namespace zq {

/// Checks that the choices fit together, and reads the files that they name.
Study make_study(const Choices& choices);

}  // namespace zq
