#include <cstdint>

#include "parsers.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  zq::fuzz::accepts(ZETAQUAD_PARSER, std::string(data, size));
  return 0;
}
