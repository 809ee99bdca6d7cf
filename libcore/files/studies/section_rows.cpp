#include "files/studies/section_rows.h"

#include <map>

#include "formats/streams/input.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr std::array kMarkNames{"sweep", "row", "rows", "error", "warning"};
constexpr Index kMostSectionRows = Index{1} << 40;

/// In the order of Section.
constexpr std::array kSectionNames{"extinction", "scattering", "absorption", "backscattering"};
/// The fields that say which row it is.
constexpr std::array kRowKeys{"wavelength", "wavenumber", "wave", "angle"};

/// Among rows. Errors rank above warnings, and then the estimate decides.
struct WorstMiss {
  void take(const Record& row, Index place) {
    const bool fatal = row.has("error");
    if (!fatal && !row.has("warning")) return;
    const std::tuple own(fatal, row.real("estimated_error"), place);
    if (own < rank) return;
    rank = own;
    miss = {
        fmt::format("in row {}, only {}", place, printable(row.text(fatal ? "error" : "warning"))),
        fatal};
  }

  std::tuple<bool, double, Index> rank{};
  RowMiss miss{};
};

/// For gnuplot: the fields of each row, by its first. Each group is a block, which is not joined to
/// the next.
std::string data_of(const std::vector<Record>& rows, const std::vector<std::string>& fields,
                    const std::vector<std::string>& groups) {
  std::map<std::vector<double>, std::multimap<double, std::string>> blocks;
  for (const Record& row : rows) {
    const auto numbers = [&](const std::vector<std::string>& keys) {
      std::vector<double> all(keys.size());
      std::ranges::transform(keys, all.begin(), [&](const std::string& key) {
        return row.has(key) ? row.real(key) : 0;
      });
      return all;
    };
    blocks[numbers(groups)].emplace(row.real(fields[0]),
                                    fmt::format("{}\n", fmt::join(numbers(fields), " ")));
  }
  std::string data = "$rows << END\n";
  for (const auto& [group, lines] : blocks) {
    for (const auto& [place, line] : lines) data += line;
    data += "\n";
  }
  return data + "END\n";
}

std::string curve_of(const std::string& columns, std::size_t number, const std::string& title) {
  return fmt::format(
      "$rows using {} with linespoints pt 7 ps 0.4 lw 1.5 dt {} lc rgb '{}' title '{}'", columns,
      number == 1 ? 2 : 1, kPlotColours[number], title);
}

}  // namespace

// The asymmetry comes last, so that the earlier columns keep their places.
std::vector<Record> section_rows(const Colour& colour, Index wave,
                                 const std::vector<double>& angles,
                                 const std::vector<double>& numbers, double estimated_error) {
  Record first;
  if (colour.wavelength) first.set("wavelength", *colour.wavelength);
  first.set("wavenumber", colour.wavenumber);
  if (wave > 0) first.set("wave", static_cast<double>(wave));
  std::vector<Record> rows(std::max<std::size_t>(angles.size(), 1), first);
  const std::size_t each = angles.empty() ? kSectionNames.size() : numbers.size() / angles.size();
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (!angles.empty()) rows[k].set("angle", angles[k]);
    for (std::size_t n = 0; n < each; ++n)
      rows[k].set(angles.empty() ? kSectionNames[n] : fmt::format("s{}{}", n / 4 + 1, n % 4 + 1),
                  numbers[k * each + n]);
    rows[k].set("estimated_error", estimated_error);
  }
  if (angles.empty())
    rows[0].set("asymmetry",
                numbers[kScattering] > 0 ? numbers[kForwardScattering] / numbers[kScattering] : 0);
  return rows;
}

// A table shows two digits more than the estimate vouches for.
void SectionPrinter::print(const Record& row) {
  if (format_ == RowFormat::table) {
    constexpr int kWidth = 19;
    constexpr int kMostDigits = 13;
    const double error = std::max(row.real("estimated_error"), std::pow(10.0, -kMostDigits));
    const int digits = std::clamp(2 - static_cast<int>(std::log10(error)), 2, kMostDigits);
    std::string heading;
    std::string line;
    for (const std::string& key : row.keys()) {
      const int shown = key == "estimated_error"  ? 2
                        : contains(kRowKeys, key) ? kMostDigits
                                                  : digits;
      heading += fmt::format("{:>{}} ", key, kWidth);
      line += fmt::format("{:>{}.{}g} ", row.real(key), kWidth, shown);
    }
    heading.back() = line.back() = '\n';
    output_.write(std::exchange(has_heading_, true) ? line : heading + line);
  } else {
    writer_.write(row);
  }
  output_.flush();
}

void mark_section_row(Record& row, const std::string& sweep, Index place, Index rows,
                      const RowMiss& miss) {
  row.set_text("sweep", sweep);
  row.set("row", static_cast<double>(place));
  row.set("rows", static_cast<double>(rows));
  if (!miss.message.empty()) row.set_text(miss.fatal ? "error" : "warning", miss.message);
}

std::pair<std::vector<Record>, RowMiss> merge_section_rows(const std::vector<std::string>& paths) {
  std::map<Index, Record> found;
  std::string sweep;
  Index count = 0;
  WorstMiss worst;
  const auto take = [&](Record row) {
    if (!row.has("sweep")) throw InputError("this is no row of a run with {}", Setting::shard);
    if (found.empty()) {
      sweep = row.text("sweep");
      count = row.integer("rows", 1, kMostSectionRows);
    }
    if (row.text("sweep") != sweep)
      throw InputError("this row comes from another geometry, or from other settings");
    const Index place = row.integer("row", 1, count);
    worst.take(row, place);
    for (const char* name : kMarkNames) row.erase(name);
    for (const std::string& key : row.keys()) std::ignore = row.real(key);
    for (const char* name :
         {"wavenumber", row.has("angle") ? "s11" : "extinction", "estimated_error"})
      std::ignore = row.real(name);
    if (!found.emplace(place, std::move(row)).second) throw InputError("row {} comes twice", place);
  };
  for (const std::string& path : paths) {
    Input input(path);
    for (std::string_view line; input.read_line(line);) {
      if (!trim(line).empty())
        located([&] { return input.place(); }, [&] { take(Record::parse(line)); });
    }
  }
  if (found.empty()) throw InputError("the shards have no rows");
  std::vector<Record> rows;
  for (Index place = 1; place <= count; ++place) {
    if (!found.contains(place)) {
      throw InputError("{} of {} rows are missing, the first being row {}; give all shards",
                       count - std::ssize(found), count, place);
    }
    rows.push_back(found.at(place));
  }
  // Shards of an earlier release lack it.
  const bool whole =
      std::ranges::all_of(rows, [](const Record& row) { return row.has("asymmetry"); });
  for (std::size_t k = 0; !whole && k < rows.size(); ++k) rows[k].erase("asymmetry");
  return {rows, worst.miss};
}

void plot_sections(const std::vector<Record>& rows, Picture& picture) {
  const Record& first = rows.front();
  const std::string axis = first.has("angle")        ? "angle"
                           : first.has("wavelength") ? "wavelength"
                                                     : "wavenumber";
  const auto place = [&](const Record& row) { return row.real(axis); };
  const double least = place(*std::ranges::min_element(rows, {}, place));
  const double most = place(*std::ranges::max_element(rows, {}, place));
  // Gnuplot warns of a range without a width.
  const double margin = least < most ? 0 : least == 0 ? 1 : std::abs(least) / 10;
  std::string script =
      fmt::format("set xlabel '{}'\nset xrange [{:e}:{:e}]\n", axis, least - margin, most + margin);
  std::vector<std::string> curves;
  if (axis == "angle") {
    script += "set ylabel 's11'\nset logscale y\n" +
              data_of(rows, {axis, "s11", "s12"}, {"wavenumber", "wave"});
    curves.push_back(curve_of("1:2", 0, "s11"));
    if (first.has("s12")) {
      script += "set y2label 'polarization'\nset y2range [-1:1]\nset y2tics\nset ytics nomirror\n";
      curves.push_back(curve_of("1:(-$3/$2) axes x1y2", 1, "-s12/s11"));
    }
  } else {
    std::vector<std::string> fields{axis};
    for (const char* name : kSectionNames) {
      fields.emplace_back(name);
      curves.push_back(curve_of(fmt::format("1:{}", fields.size()), curves.size(), name));
    }
    script += "set ylabel 'cross section'\n" + data_of(rows, fields, {"wave"});
  }
  picture.draw(fmt::format("{}plot {}\n", script, join(curves)));
}

}  // namespace zq
