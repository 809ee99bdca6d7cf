#include "solve/problem.h"

namespace zq {

const std::vector<std::string>& condition_names() {
  static const std::vector<std::string> names{"dirichlet", "neumann"};
  return names;
}

const std::vector<std::string>& side_names() {
  static const std::vector<std::string> names{"exterior", "interior"};
  return names;
}

}  // namespace zq
