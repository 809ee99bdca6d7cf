#include "files/equilibria/boundary_inputs.h"

#include "formats/json/json_events.h"
#include "formats/text/namelist.h"
#include "formats/text/numbers.h"
#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// The indices that a subscript names: first:last:step, or one index. `lowest` is the array's own
/// lower bound, if that is known.
std::vector<int> indices_of(const std::string& subscript, std::optional<int> lowest) {
  const std::vector<std::string> bounds = split(subscript, ':');
  if (bounds.size() == 1) return {mode_number(bounds[0])};
  if (bounds.size() > 3 || (bounds[0].empty() && !lowest)) {
    throw InputError(
        "the slice {} needs its lower bound, since the array's own depends on how the code was "
        "built",
        excerpt(subscript));
  }
  const int step = bounds.size() == 3 ? mode_number(bounds[2]) : 1;
  const int last = bounds[1].empty() ? limits::kFourierMode : mode_number(bounds[1]);
  if (step == 0) throw InputError("the slice {} has a step of 0", excerpt(subscript));
  std::vector<int> indices;
  for (int index = bounds[0].empty() ? lowest.value() : mode_number(bounds[0]);
       step > 0 ? index <= last : index >= last; index += step)
    indices.push_back(index);
  return indices;
}

// Values fill the named elements with n running fastest. After a single element they run on in n.
void assign_array(const Assignment& assignment, BoundaryModes& boundary) {
  const auto zero = [](const Assignment::Value& value) {
    return value.text.empty() || try_real(value.text) == 0.0;
  };
  const bool from_start =
      assignment.subscripts.empty() || assignment.subscripts[0].starts_with(':');
  // Zeros at the array's start change nothing, unless there are enough to reach modes that are set.
  if (from_start && std::ranges::all_of(assignment.values, zero) &&
      (boundary.modes.empty() ||
       (assignment.values.size() == 1 && assignment.values[0].count == 1)))
    return;
  if (assignment.subscripts.size() != 2) throw InputError("expected the subscripts (n, m)");
  const std::string& first = assignment.subscripts[0];
  const bool element = (first + assignment.subscripts[1]).find(':') == std::string::npos;
  const std::vector<int> ns = indices_of(element ? first + ":" : first, std::nullopt);
  const std::vector<int> ms = indices_of(assignment.subscripts[1],
                                         boundary.code == "VMEC" ? std::optional(0) : std::nullopt);
  std::size_t place = 0;
  for (const Assignment::Value& value : assignment.values) {
    if (place + value.count >
        ns.size() * (first.ends_with(':') ? std::min<std::size_t>(ms.size(), 1) : ms.size()))
      throw InputError("more values than the slice has elements");
    const double number = value.text.empty() ? 0 : parse_real(value.text);
    for (std::size_t k = place; !value.text.empty() && k < place + value.count; ++k)
      boundary.set(assignment.name, ns[k % ns.size()], ms[k / ns.size()], number);
    place += value.count;
  }
}

bool logical_value(const std::string& text) {
  const std::string letter = lower_case(text.substr(text.starts_with('.') ? 1 : 0, 1));
  if (letter != "t" && letter != "f")
    throw InputError("{} is neither true nor false", excerpt(text));
  return letter == "t";
}

/// The scalars that matter, under the names of all three codes.
class Scalars {
 public:
  explicit Scalars(BoundaryModes& boundary) : boundary_(boundary) {}

  [[nodiscard]] std::vector<std::string> names() const {
    if (boundary_.code == "VMEC") return {"nfp", "mpol", "ntor", "lasym", "lfreeb", "mgrid_file"};
    return {"nfp", "mpol", "ntor", "istellsym", "lfreebound", "igeometry"};
  }

  void set(const std::string& name, const std::string& text) {
    if (name == "nfp") boundary_.periods = period_count(text);
    if (name == "mpol") boundary_.most_m = mode_number(text) - (boundary_.code == "VMEC" ? 1 : 0);
    if (name == "ntor") boundary_.most_n = mode_number(text);
    if (name == "lasym") boundary_.asymmetric = logical_value(text);
    if (name == "istellsym") boundary_.asymmetric = mode_number(text) == 0;
    if (name == "lfreeb") wanted_ = logical_value(text);
    if (name == "lfreebound") wanted_ = mode_number(text) != 0;
    if (name == "mgrid_file")
      coils_ = !trim(text).empty() && !lower_case(trim(text)).starts_with("none");
    if (name == "igeometry" && mode_number(text) != 3)
      throw InputError(
          "this is a slab or a cylinder, and only a torus, Igeometry = 3, is a closed surface");
    // VMEC frees the boundary if it has coils, unless it is told not to.
    boundary_.free = (wanted_ || coils_) && wanted_.value_or(true) && coils_.value_or(true);
  }

 private:
  BoundaryModes& boundary_;
  std::optional<bool> wanted_;
  std::optional<bool> coils_;
};

bool opens_boundary(std::string_view line) {
  return opens_group(line, "indata") || opens_group(line, "physicslist");
}

class VmecEvents final : public JsonEvents {
 public:
  // Unlike VMEC, VMEC++ keeps the boundary fixed unless it is told to free it.
  VmecEvents() { scalars_.set("lfreeb", "false"); }

  void open(bool object) override {
    if (++depth_ == 3) entry_.clear();
    if (in_array() && (depth_ > 3 || object != (depth_ == 3))) refuse();
  }
  void close() override {
    if (depth_-- != 3 || !in_array()) return;
    if (!entry_.contains("n") || !entry_.contains("m") || !entry_.contains("value")) refuse();
    boundary.set(field_, mode_number(entry_["n"]), mode_number(entry_["m"]),
                 parse_real(entry_["value"]));
  }
  void key(const std::string& name) override { (depth_ == 1 ? field_ : key_) = lower_case(name); }
  void number(double value) override { text(fmt::format("{}", value)); }
  void flag(bool value) override { text(value ? "true" : "false"); }
  void null() override {}
  void text(const std::string& value) override {
    if (in_array() && depth_ != 3) refuse();
    if (in_array()) entry_[key_] = value;
    // A list has an entry for each stage of a run, of which the last counts.
    const bool staged = depth_ == 2 && (field_ == "mpol" || field_ == "ntor");
    if ((depth_ == 1 || staged) && contains(scalars_.names(), field_))
      located([&] { return field_; }, [&] { scalars_.set(field_, value); });
  }

  BoundaryModes boundary;

 private:
  [[nodiscard]] bool in_array() const {
    return depth_ > 0 && contains(coefficient_names(), field_);
  }
  [[noreturn]] void refuse() const {
    throw InputError(R"(field '{}' must list objects with "n", "m" and "value")", field_);
  }

  Scalars scalars_{boundary};
  int depth_ = 0;
  std::string field_;
  std::string key_;
  std::map<std::string, std::string> entry_;
};

}  // namespace

BoundaryModes read_boundary_namelist(Input& input) {
  const std::vector<std::string> lines = input.preview(10 * kPreambleLines, opens_boundary);
  const bool spec = !lines.empty() && opens_group(lines.back(), "physicslist");
  BoundaryModes boundary;
  if (spec) boundary = {.code = "SPEC", .most_m = 0};
  Scalars scalars(boundary);
  const std::vector<std::string> single = scalars.names();
  std::vector<std::string> used = coefficient_names();
  used.insert(used.end(), single.begin(), single.end());
  read_namelist(input, spec ? "physicslist" : "indata", used, [&](const Assignment& assignment) {
    if (assignment.values.empty()) return;
    if (contains(coefficient_names(), assignment.name)) return assign_array(assignment, boundary);
    if (contains(single, assignment.name)) {
      if (assignment.name != "mgrid_file" &&
          (assignment.values.size() != 1 || assignment.values[0].count != 1))
        throw InputError("expected one value");
      return scalars.set(assignment.name, assignment.values[0].text);
    }
    // The codes' other names differ from these by changed letters, as RAC and NITER do.
    std::string meant = nearest(used, assignment.name);
    if (!std::ranges::is_permutation(meant, assignment.name) &&
        !(assignment.name.size() == meant.size() + 1 && assignment.name.starts_with(meant)))
      meant.clear();
    if (!meant.empty() || (!spec && assignment.subscripts.size() == 2))
      warn("{}: {} is no name of {}'s boundary, and is skipped{}", input.place(assignment.line),
           excerpt(assignment.name), boundary.code,
           meant.empty() ? "" : "; did you mean " + meant + "?");
  });
  return boundary;
}

BoundaryModes read_vmec_json(Input& input) {
  VmecEvents events;
  parse_json(input, events);
  return std::move(events.boundary);
}

}  // namespace zq
