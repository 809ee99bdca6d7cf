#pragma once

namespace zq {

/// A library that is loaded when a run first needs it, so that no other run starts slower.
class SharedLibrary {
 public:
  /// `file` is the versioned name, such as libyaml-0.so.2.
  explicit SharedLibrary(const char* file);

  [[nodiscard]] bool loaded() const { return handle_ != nullptr; }
  /// Null if the library, or this function of it, is missing.
  [[nodiscard]] void* find(const char* function) const;
  /// The same, but that is an error.
  [[nodiscard]] void* require(const char* function) const;

 private:
  const char* file_;
  void* handle_;
};

}  // namespace zq

/// A function of the library in `file`, with the type that its header declares.
#define ZQ_LOADED(file, function)                                                     \
  reinterpret_cast<decltype(&(function))>([] {                                        \
    static void* const loaded_address = ::zq::SharedLibrary(file).require(#function); \
    return loaded_address;                                                            \
  }())
