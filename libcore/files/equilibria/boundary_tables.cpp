#include "files/equilibria/boundary_tables.h"

#include "files/equilibria/boundary_modes.h"
#include "formats/text/numbers.h"
#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/setting.h"

namespace zq {
namespace {

using Words = std::vector<std::string_view>;

/// Calls parse(numbers) for the next line that has any. Titles may come before it if it is the
/// `first` of its kind.
template <class Parse>
void read_numbers(Input& input, bool first, const std::string& what, const Parse& parse) {
  for (std::string_view line; input.read_line(line);) {
    const Words words = leading_numbers(line);
    if (words.empty() && (first || is_blank_or_comment(line))) continue;
    return located([&] { return input.place(); }, [&] { parse(words); });
  }
  throw InputError("{}: the {}", input.place(), what);
}

// The angle is m theta + n np phi. The plasma's table also has the sine and the cosine of lambda.
std::vector<BoundaryMode> read_nescin_modes(Input& input, bool plasma) {
  Index count = 0;
  read_numbers(
      input, true, "nescin file is truncated before its number of modes",
      [&](const Words& words) { count = parse_integer(words[0], 0, limits::kFourierModes); });
  std::vector<BoundaryMode> modes;
  while (std::ssize(modes) < count) {
    read_numbers(input, modes.empty(),
                 fmt::format("nescin file is truncated after {} of a surface's {} modes",
                             modes.size(), count),
                 [&](const Words& words) {
                   const std::size_t asymmetric = words.size() > 6 ? 5 : 4;
                   if (words.size() < 4 || words.size() > 8 || (words.size() > 6 && !plasma))
                     throw InputError("expected the numbers m n crc czs, and perhaps crs czc");
                   const auto optional = [&](std::size_t k) {
                     return words.size() > 5 ? parse_real(words[k]) : 0;
                   };
                   modes.push_back({.n = -mode_number(words[1]),
                                    .m = mode_number(words[0]),
                                    .r_cos = parse_real(words[2]),
                                    .r_sin = optional(asymmetric),
                                    .z_cos = optional(asymmetric + 1),
                                    .z_sin = parse_real(words[3])});
                 });
  }
  return modes;
}

bool mentions(std::string_view line, std::string_view words) {
  return trim(line).starts_with("--") && lower_case(line).find(words) != std::string::npos;
}

}  // namespace

Shape read_focus(Input& input) {
  Index count = 0;
  int periods = 1;
  read_numbers(input, true, "FOCUS boundary is truncated", [&](const Words& words) {
    if (words.size() != 3) throw InputError("expected Nfou Nfp Nbnf");
    count = parse_integer(words[0], 1, limits::kFourierModes);
    periods = period_count(words[1]);
  });
  std::vector<BoundaryMode> modes;
  while (std::ssize(modes) < count) {
    read_numbers(
        input, modes.empty(),
        fmt::format("FOCUS boundary is truncated after {} of its {} modes", modes.size(), count),
        [&](const Words& words) {
          if (words.size() != 6) throw InputError("expected the six numbers n m Rbc Rbs Zbc Zbs");
          modes.push_back({mode_number(words[0]), mode_number(words[1]), parse_real(words[2]),
                           parse_real(words[3]), parse_real(words[4]), parse_real(words[5])});
        });
  }
  if (std::string_view line; input.read_line(line) && leading_numbers(line).size() == 6)
    warn("{}: this row follows the {} modes that Nfou counts, and is skipped, as FOCUS does",
         input.place(), count);
  return listed_boundary(std::move(modes), periods);
}

Shape read_nescin(Input& input, std::optional<NescinSurface> choice) {
  int periods = 0;
  std::vector<BoundaryMode> plasma;
  std::vector<BoundaryMode> current;
  for (std::string_view line; input.read_line(line);) {
    if (mentions(line, "plasma information")) {
      read_numbers(input, true, "nescin file is truncated before its periods",
                   [&](const Words& words) { periods = period_count(words[0]); });
    } else if (mentions(line, "plasma surface")) {
      plasma = read_nescin_modes(input, true);
    } else if (mentions(line, "current surface")) {
      current = read_nescin_modes(input, false);
    }
  }
  if (periods == 0)
    throw InputError("{}: the nescin file has no part 'Plasma information', with the periods",
                     input.name());
  const bool coils = choice ? choice == NescinSurface::current : plasma.empty();
  if ((coils ? current : plasma).empty())
    throw InputError("{}: the nescin file has no {} surface", input.name(),
                     coils ? "current" : "plasma");
  if (!choice && !coils && !current.empty())
    warn(
        "{}: this takes the nescin file's plasma surface; choose it or the coils' with {} plasma "
        "or current",
        input.name(), Setting::surface);
  return toroidal_boundary({coils ? current : plasma, periods});
}

}  // namespace zq
