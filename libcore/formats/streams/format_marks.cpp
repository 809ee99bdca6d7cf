#include "formats/streams/format_marks.h"

#include <cmath>

#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {

void check_format_name(std::string_view name, std::string_view expected) {
  if (!same_word(name, expected))
    throw InputError("format {} is not \"{}\"", excerpt(name), expected);
}

void check_format_version(double version, int known) {
  if (version != std::round(version) || version < 1 || version > known)
    throw InputError("format version {} is unknown; this release reads {}version {}", version,
                     known > 1 ? "up to " : "", known);
}

}  // namespace zq
