#include "files/studies/plot.h"

#include <algorithm>
#include <map>
#include <set>

#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Numbers the distinct values in the order they first come, from 0.
template <class Key>
std::size_t number_of(std::map<Key, std::size_t>& numbers, const Key& key) {
  return numbers.try_emplace(key, numbers.size()).first->second;
}

/// Colour stands for the order, the mark for the quantity and the dashes for the scheme, so the
/// legend has a line for each of those and not for each series.
class Script {
 public:
  void add(const RowSeries& rows) {
    const StudyRow& first = rows.front();
    const std::string name = fmt::format("$series{}", parts_.size());
    data_ += name + " << END\n";
    for (const StudyRow& row : rows) {
      const double error = std::max(row.error, kLeastError);
      data_ += fmt::format("{} {}\n", row.h, error);
      least_ = std::min(least_, error);
      most_ = std::max(most_, error);
      steps_.insert(row.h);
      // The reference slope passes a little below the order's most accurate point above the floor.
      StudyRow& anchor = anchors_.try_emplace(row.order, row).first->second;
      if (row.error > 30 * row.floor && row.error < anchor.error) anchor = row;
    }
    data_ += "END\n";
    parts_.push_back(fmt::format("{} with linespoints lc rgb '{}' pt {} dt {} lw 1.5 notitle", name,
                                 colour(first.order), mark(first.label()), dashes(first.scheme)));
  }

  std::string text(const std::string& title) {
    std::vector<std::string> parts = parts_;
    for (const auto& [order, anchor] : anchors_) {
      parts.push_back(fmt::format("{:e} * (x / {:e})**{} with lines lc rgb '{}' dt 3 notitle",
                                  std::max(anchor.error, kLeastError) / 3, anchor.h, order,
                                  colour(order)));
      parts.push_back(fmt::format("keyentry with lines lc rgb '{}' lw 3 title 'order {}'",
                                  colour(order), order));
    }
    parts.emplace_back("keyentry with lines lc rgb 'black' dt 3 title 'nominal slope'");
    for (const auto& entry : schemes_) {
      parts.push_back(fmt::format("keyentry with lines lc rgb 'black' dt {} title {}",
                                  dashes(entry.first), gnuplot_literal(entry.first)));
    }
    for (const auto& entry : labels_) {
      parts.push_back(fmt::format("keyentry with points lc rgb 'black' pt {} title {}",
                                  mark(entry.first), gnuplot_literal(entry.first)));
    }
    return fmt::format(
        "set title {}\n"
        "set logscale xy\n"
        "set xlabel 'h'\n"
        "set ylabel 'relative error'\n"
        "set format y '%.0e'\n"
        "set xtics ({})\n"
        "set xrange [{:e}:{:e}]\n"
        "set yrange [{:e}:{:e}]\n"
        "{}plot {}\n",
        gnuplot_literal(title), tics(), *steps_.begin() / 1.15, *steps_.rbegin() * 1.15,
        least_ / 10, most_ * 5, data_, join(parts));
  }

 private:
  static constexpr double kLeastError = 1e-17;

  /// The steps themselves, leaving out those that would crowd.
  [[nodiscard]] std::string tics() const {
    std::vector<std::string> labels;
    double last = 0;
    for (const double h : steps_) {
      if (h < last * std::pow(*steps_.rbegin() / *steps_.begin(), 0.14)) continue;
      labels.push_back(fmt::format("'{:.3g}' {:e}", h, h));
      last = h;
    }
    return join(labels);
  }

  const char* colour(int order) {
    return kPlotColours[number_of(orders_, order) % kPlotColours.size()];
  }
  int mark(const std::string& label) {
    constexpr std::array kMarks{7, 9, 5, 13, 6, 8, 4, 12, 2, 3, 11, 10};
    return kMarks[number_of(labels_, label) % kMarks.size()];
  }
  int dashes(const std::string& scheme) {
    return std::array{1, 2, 4, 5}[number_of(schemes_, scheme) % 4];
  }

  std::string data_;
  std::vector<std::string> parts_;
  std::map<int, std::size_t> orders_;
  std::map<std::string, std::size_t> labels_;
  std::map<std::string, std::size_t> schemes_;
  std::map<int, StudyRow> anchors_;
  std::set<double> steps_;
  double least_ = 1e300;
  double most_ = 0;
};

}  // namespace

void plot_convergence(const std::string& title, const std::vector<RowSeries>& series,
                      Picture& picture) {
  Script script;
  for (const RowSeries& rows : series) script.add(rows);
  picture.draw(script.text(title));
}

}  // namespace zq
