#include "files/studies/section_journal.h"

#include <filesystem>

#include "formats/json/record.h"
#include "formats/streams/input.h"
#include "formats/text/quoting.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr std::string_view kJournalStart = R"({"resume":)";

/// All that a verdict on the digits looks at.
template <class Visit>
void visit_numbers(Budget& budget, const Visit& visit) {
  for (const Budget::Part part : Budget::kParts) visit(budget.*part);
  Budget::Findings& found = budget.findings;
  std::apply(
      [&](auto&... numbers) { (visit(numbers), ...); },
      std::tie(budget.size, budget.terms, budget.nonzero, budget.refined_rows, found.coordinates,
               found.may_resonate, found.node_limit, found.unsettled, found.unseen_body));
}

Record journal_record(Measurement results) {
  Record record;
  record.set_reals("numbers", results.numbers);
  std::vector<double> numbers;
  visit_numbers(results.budget,
                [&](auto number) { numbers.push_back(static_cast<double>(number)); });
  record.set_reals("budget", numbers);
  return record;
}

Measurement journal_results(const Record& record) {
  constexpr double kLargestCount = 1e15;
  Measurement results{record.reals("numbers")};
  const std::vector<double> numbers = record.reals("budget");
  auto next = numbers.begin();
  visit_numbers(results.budget, [&]<class Number>(Number& number) {
    if (next == numbers.end() || (std::is_integral_v<Number> && std::abs(*next) > kLargestCount))
      throw InputError("the budget is damaged");
    number = static_cast<Number>(*next++);
  });
  return results;
}

std::string journal_remark(const std::string& path) {
  return fmt::format("The finished rows are kept; to go on from them, add {} {}", Setting::resume,
                     printable(shell_word(path)));
}

}  // namespace

// A run that was killed may have torn a line, after which the next run starts a new one.
SectionJournal::SectionJournal(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  if (!std::filesystem::exists(path_, ignored)) return;
  if (!std::filesystem::is_regular_file(path_, ignored))
    throw InputError("{} is no plain file, and cannot keep rows", printable(path_));
  Input input(path_);
  input.allow_lines_of(limits::kArrayLineBytes);
  for (std::string_view line; input.read_line(line);) {
    if (!line.starts_with(kJournalStart.substr(0, line.size())))
      throw InputError("{} is not from an unfinished run; give {} another file", input.place(),
                       Setting::resume);
    try {
      const Record record = Record::parse(line);
      std::vector<Measurement> results;
      for (const Record& wave : record.children("waves")) results.push_back(journal_results(wave));
      found_[record.text("resume")] = results;
    } catch (const InputError&) {
      if (!line.empty()) warn("{} is damaged, so its rows are solved again", input.place());
    }
  }
}

const std::vector<Measurement>* SectionJournal::find(const std::string& key) {
  if (!found_.contains(key)) return nullptr;
  used_.insert(key);
  return &found_.at(key);
}

void SectionJournal::add(const std::string& key, const std::vector<Measurement>& results) {
  if (failed_) return;
  Record record;
  record.set_text("resume", key);
  std::vector<Record> waves;
  std::ranges::transform(results, std::back_inserter(waves), journal_record);
  record.set_children("waves", std::move(waves));
  try {
    if (!kept_) path_ = kept_.emplace(path_, journal_remark).path();
    kept_->add("\n" + record.json());
  } catch (const NotReached& error) {
    failed_ = true;
    warn("{}; so a rerun cannot go on from here", error.what());
  }
}

std::string SectionJournal::remark() const {
  return kept_ || !found_.empty() ? journal_remark(path_) : "";
}

void SectionJournal::discard() {
  std::error_code ignored;
  if (used_.size() < found_.size()) {
    warn("{} has rows of other settings too, and stays", printable(path_));
  } else if (kept_ || !found_.empty()) {
    std::filesystem::remove(path_, ignored);
  }
  kept_.reset();
  found_.clear();
}

}  // namespace zq
