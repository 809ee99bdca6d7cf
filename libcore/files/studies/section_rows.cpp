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

bool is_section(const std::string& key) {
  return std::ranges::any_of(kSections, [&](const auto& section) { return key == section.first; });
}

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

}  // namespace

Record section_row(const Colour& colour, Index wave, const CrossSections& sections,
                   double estimated_error) {
  Record row;
  if (colour.wavelength) row.set("wavelength", *colour.wavelength);
  row.set("wavenumber", colour.wavenumber);
  if (wave > 0) row.set("wave", static_cast<double>(wave));
  for (const auto& [name, section] : kSections) row.set(name, sections.*section);
  row.set("estimated_error", estimated_error);
  return row;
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
      const int shown = key == "estimated_error" ? 2 : is_section(key) ? digits : kMostDigits;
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
    for (const char* name : {"wavenumber", "extinction", "estimated_error"})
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
  return {rows, worst.miss};
}

// Each wave is a block of the data, which gnuplot does not join to the next.
void plot_sections(const std::vector<Record>& rows, Picture& picture) {
  const char* const axis = rows.front().has("wavelength") ? "wavelength" : "wavenumber";
  std::map<double, std::multimap<double, std::string>> by_wave;
  for (const Record& row : rows) {
    std::string line = fmt::format("{}", row.real(axis));
    for (const auto& [name, section] : kSections) line += fmt::format(" {}", row.real(name));
    by_wave[row.has("wave") ? row.real("wave") : 0].emplace(row.real(axis), line + "\n");
  }
  std::string data;
  for (const auto& [wave, lines] : by_wave) {
    for (const auto& [place, line] : lines) data += line;
    data += "\n";
  }
  std::vector<std::string> curves;
  for (std::size_t k = 0; k < kSections.size(); ++k) {
    curves.push_back(fmt::format(
        "$rows using 1:{} with linespoints pt 7 ps 0.4 lw 1.5 dt {} lc rgb '{}' title '{}'", k + 2,
        k == 1 ? 2 : 1, kPlotColours[k], kSections[k].first));
  }
  const auto& first = by_wave.begin()->second;
  const double least = first.begin()->first;
  const double most = first.rbegin()->first;
  // Gnuplot warns of a range without a width.
  const double margin = least == most ? least / 10 : 0;
  picture.draw(
      fmt::format("set xlabel '{}'\nset ylabel 'cross section'\nset xrange [{:e}:{:e}]\n"
                  "$rows << END\n{}END\nplot {}\n",
                  axis, least - margin, most + margin, data, join(curves)));
}

}  // namespace zq
