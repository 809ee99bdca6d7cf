#include "files/boundary_files.h"

#include <algorithm>
#include <map>

#include "formats/namelist.h"
#include "formats/numbers.h"
#include "formats/row_layout.h"
#include "formats/text.h"
#include "geometry/catalogue.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr Index kMostModes = 100'000;

int mode_number(std::string_view text) {
  return static_cast<int>(parse_integer(text, -limits::kFourierMode, limits::kFourierMode));
}
int period_count(std::string_view text) {
  return static_cast<int>(parse_integer(text, 1, limits::kFourierMode));
}

/// The indices that a subscript names: first:last:step, or one index.
std::vector<int> indices_of(const std::string& subscript) {
  const std::vector<std::string> bounds = split(subscript, ':');
  if (bounds.size() == 1) return {mode_number(bounds[0])};
  if (bounds.size() > 3 || bounds[0].empty() || bounds[1].empty()) {
    throw InputError(
        "the slice {} needs both bounds, since the array's own depend on how VMEC was built",
        excerpt(subscript));
  }
  const int step = bounds.size() == 3 ? mode_number(bounds[2]) : 1;
  const int last = mode_number(bounds[1]);
  if (step == 0) throw InputError("the slice {} has a step of 0", excerpt(subscript));
  std::vector<int> indices;
  for (int index = mode_number(bounds[0]); step > 0 ? index <= last : index >= last; index += step)
    indices.push_back(index);
  return indices;
}

const std::string& single_value(const Assignment& assignment) {
  if (assignment.values.size() != 1 || assignment.values[0].count != 1)
    throw InputError("expected one value");
  return assignment.values[0].text;
}

bool logical_value(const std::string& text) {
  const std::string letter = lower_case(text.substr(text.starts_with('.') ? 1 : 0, 1));
  if (letter != "t" && letter != "f")
    throw InputError("{} is neither true nor false", excerpt(text));
  return letter == "t";
}

class VmecBoundary {
 public:
  void assign(const Assignment& assignment) {
    static const std::map<std::string, double BoundaryMode::*> arrays{
        {"rbc", &BoundaryMode::r_cos},
        {"rbs", &BoundaryMode::r_sin},
        {"zbc", &BoundaryMode::z_cos},
        {"zbs", &BoundaryMode::z_sin}};
    if (assignment.values.empty()) return;
    if (const auto array = arrays.find(assignment.name); array != arrays.end())
      assign_array(assignment, array->second);
    if (assignment.name == "nfp") periods_ = period_count(single_value(assignment));
    if (assignment.name == "mpol") mpol_ = mode_number(single_value(assignment));
    if (assignment.name == "ntor") ntor_ = mode_number(single_value(assignment));
    if (assignment.name == "lasym") asymmetric_ = logical_value(single_value(assignment));
  }

  [[nodiscard]] Shape shape(const std::string& name) const {
    std::vector<BoundaryMode> kept;
    Index ignored = 0;
    Index beyond = 0;
    for (auto [key, mode] : modes_) {
      std::tie(mode.m, mode.n) = key;
      if (!asymmetric_) {
        ignored += mode.r_sin != 0 || mode.z_cos != 0 ? 1 : 0;
        mode.r_sin = mode.z_cos = 0;
      }
      if (mode.r_cos == 0 && mode.r_sin == 0 && mode.z_cos == 0 && mode.z_sin == 0) continue;
      beyond += mode.m >= mpol_ || std::abs(mode.n) > ntor_ ? 1 : 0;
      kept.push_back(mode);
    }
    if (kept.empty()) throw InputError("{} has no boundary: RBC and ZBS are missing or zero", name);
    if (ignored > 0)
      warn("{}: RBS and ZBC of {} modes are ignored, because LASYM is not T", name, ignored);
    if (beyond > 0) {
      warn("{}: {} modes lie beyond MPOL or NTOR; VMEC would drop them, and they are kept here",
           name, beyond);
    }
    return toroidal_boundary(kept, periods_);
  }

 private:
  // Values fill the named elements with n running fastest. After a single element they run on in n.
  void assign_array(const Assignment& assignment, double BoundaryMode::*member) {
    if (assignment.subscripts.size() != 2) throw InputError("expected the subscripts (n, m)");
    const std::string& first = assignment.subscripts[0];
    const bool element = (first + assignment.subscripts[1]).find(':') == std::string::npos;
    const std::vector<int> ns =
        indices_of(element ? fmt::format("{}:{}", first, limits::kFourierMode) : first);
    const std::vector<int> ms = indices_of(assignment.subscripts[1]);
    std::size_t place = 0;
    for (const Assignment::Value& value : assignment.values) {
      if (place + value.count > ns.size() * ms.size())
        throw InputError("more values than the slice has elements");
      const double number = value.text.empty() ? 0 : parse_real(value.text);
      for (std::size_t k = place; !value.text.empty() && k < place + value.count; ++k) {
        if (ms[k / ns.size()] < 0) throw InputError("m must not be negative");
        modes_[{ms[k / ns.size()], ns[k % ns.size()]}].*member = number;
        if (std::ssize(modes_) > kMostModes)
          throw InputError("more than the limit of {} modes", kMostModes);
      }
      place += value.count;
    }
  }

  std::map<std::pair<int, int>, BoundaryMode> modes_;
  int periods_ = 1;
  int mpol_ = limits::kFourierMode + 1;
  int ntor_ = limits::kFourierMode;
  bool asymmetric_ = false;
};

bool opens_indata(std::string_view line) { return opens_group(line, "indata"); }

/// The leading words of a line that are numbers.
std::vector<std::string_view> leading_numbers(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words, " \t");
  words.erase(std::find_if_not(words.begin(), words.end(),
                               [](std::string_view word) { return try_real(word).has_value(); }),
              words.end());
  return words;
}

}  // namespace

bool is_vmec(Input& input) {
  const std::vector<std::string> lines = input.preview(10 * kPreambleLines, opens_indata);
  return !lines.empty() && opens_indata(lines.back());
}

bool is_focus(Input& input) {
  std::vector<std::size_t> counts;
  for (const std::string& line : input.preview(kPreambleLines)) {
    const std::size_t count = leading_numbers(line).size();
    if (count > 0) counts.push_back(count);
    if (counts.size() == 2) break;
  }
  return counts == std::vector<std::size_t>{3, 6};
}

Shape read_vmec(Input& input) {
  VmecBoundary boundary;
  read_namelist(input, "indata",
                [&](const Assignment& assignment) { boundary.assign(assignment); });
  return boundary.shape(input.name());
}

Shape read_focus(Input& input) {
  std::vector<BoundaryMode> modes;
  Index count = -1;
  int periods = 1;
  for (std::string_view line; std::ssize(modes) != count;) {
    if (!input.read_line(line)) {
      throw InputError("{}: the FOCUS boundary is truncated after {} of its {} modes",
                       input.place(), modes.size(), count);
    }
    const std::vector<std::string_view> words = leading_numbers(line);
    if (words.empty() && (modes.empty() || is_blank_or_comment(line))) continue;
    located([&] { return input.place(); },
            [&] {
              if (words.size() != (count < 0 ? 3 : 6)) {
                throw InputError("expected {}", count < 0 ? "Nfou Nfp Nbnf"
                                                          : "the six numbers n m Rbc Rbs Zbc Zbs");
              }
              if (count < 0) {
                count = parse_integer(words[0], 1, kMostModes);
                periods = period_count(words[1]);
              } else {
                modes.push_back({mode_number(words[0]), mode_number(words[1]), parse_real(words[2]),
                                 parse_real(words[3]), parse_real(words[4]), parse_real(words[5])});
              }
            });
  }
  return toroidal_boundary(modes, periods);
}

}  // namespace zq
