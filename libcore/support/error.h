#pragma once

#include "support/setting.h"

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace zq {

/// An error whose message is meant for the user, with the exit status that goes with it.
template <int ExitStatus>
class Error : public std::runtime_error {
 public:
  static constexpr int kExitStatus = ExitStatus;

  template <class... Args>
  explicit Error(fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

/// The input was good but the result was not reached: no convergence, overflow, a failed write.
using NotReached = Error<1>;

/// Bad usage or bad input.
using InputError = Error<2>;

/// Runs `work`, and puts `place()` (a file, line or setting) in front of any error from it.
template <class Place, class Work>
auto located(const Place& place, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError("{}: {}", place(), error.what());
  } catch (const NotReached& error) {
    throw NotReached("{}: {}", place(), error.what());
  }
}

/// Runs `work`, and blames any lack of memory on `what` it does, which should end with a remedy.
template <class Work>
auto blaming(const std::string& what, const Work& work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    throw NotReached("out of memory while {}", what);
  }
}

}  // namespace zq
