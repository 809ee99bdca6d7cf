#include "support/shared_library.h"

#include <dlfcn.h>

#include "support/error.h"

namespace zq {

SharedLibrary::SharedLibrary(const char* file) : file_(file), handle_(dlopen(file, RTLD_LAZY)) {}

void* SharedLibrary::find(const char* function) const {
  return loaded() ? dlsym(handle_, function) : nullptr;
}

void* SharedLibrary::require(const char* function) const {
  void* const found = find(function);
  if (found == nullptr) throw NotReached("cannot load {}; install that library", file_);
  return found;
}

}  // namespace zq
