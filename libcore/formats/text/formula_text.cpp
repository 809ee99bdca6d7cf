// muparser has the grammar. It computes in real numbers only, so the numbers that it is given here
// are places among a Formula's steps, and each of its operators and functions adds a step.
#include "formats/text/formula_text.h"

#include <muParserBase.h>

#include <charconv>
#include <map>

#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

using Operation = Formula::Operation;

constexpr const char* kNameCharacters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
constexpr std::string_view kFormulaBlanks = " \t\r\n";

bool is_name(std::string_view text) {
  return !text.empty() && text.find_first_not_of(kNameCharacters) == std::string_view::npos &&
         (text[0] < '0' || text[0] > '9');
}

std::string_view leading_name(std::string_view text) {
  return text.substr(0, text.find_first_not_of(kNameCharacters));
}

/// muparser's operators and numbers take no argument by which they could find their parser.
class FormulaParser;
thread_local FormulaParser* active_parser = nullptr;

class FormulaParser final : public mu::ParserBase {
 public:
  FormulaParser(Formula& formula, const std::vector<std::pair<std::string, double>>& parameters)
      : formula_(formula) {
    active_parser = this;
    EnableOptimizer(false);
    EnableBuiltInOprt(false);
    AddValIdent(read_name_or_number);
    Init();
    unused_ = {{"pi", {.constant = kPi}},
               {"e", {.constant = std::numbers::e}},
               {"i", {.constant = Complex(0, 1)}}};
    for (const auto& [name, value] : parameters) {
      unused_[name] = {.constant = value};
      parameters_[name] = value;
    }
    for (int k = 0; k < std::ssize(formula.variables); ++k) {
      if (parameters_.contains(formula.variables[k]))
        throw InputError("{} is a variable, so {} cannot give it", formula.variables[k],
                         Setting::set);
      unused_[formula.variables[k]] = {Operation::variable, {k, 0}};
    }
  }

  /// The item that lies between two places of the text.
  void add_item(std::size_t first, std::size_t last) {
    const std::string_view item = std::string_view(formula_.text).substr(first, last - first);
    if (item.find_first_not_of(kFormulaBlanks) == std::string_view::npos) return;
    formula_.items.emplace_back(trim(item));
    const std::size_t equals = item.find('=');
    if (equals == std::string_view::npos) return formula_.results.push_back(step_of(first, last));
    const std::string name(trim(item.substr(0, equals)));
    if (!is_name(name)) refuse(first + equals, "only a name can stand before =");
    if (parameters_.contains(name) || GetFunDef().contains(name))
      refuse(first + item.find(name), fmt::format("{} is a function or a parameter already", name));
    const int step = step_of(first + equals + 1, last);
    named_[name] = step;
  }

 private:
  void InitCharSets() override {
    DefineNameChars(kNameCharacters);
    DefineOprtChars("+-*/^.");
    DefineInfixOprtChars("+-");
  }
  void InitConst() override {}

  void InitFun() override {
    static constexpr auto kAll = [] {
      std::array<Operation, static_cast<int>(Operation::conj) + 1> all{};
      for (std::size_t k = 0; k < all.size(); ++k) all[k] = static_cast<Operation>(k);
      return all;
    }();
    const auto define = [&](std::string_view name, Operation operation) {
      void* const data = const_cast<Operation*>(&kAll[static_cast<int>(operation)]);
      if (Formula::operands_of(operation) == 2)
        return DefineFunUserData(std::string(name), of_two, data, false);
      DefineFunUserData(std::string(name), of_one, data, false);
    };
    for (const Operation operation : kAll) {
      const std::string_view name = Formula::operation_names()[static_cast<int>(operation)];
      if (is_name(name)) define(name, operation);
    }
    define("ln", Operation::log);
    define("pow", Operation::power);
  }

  // Python's and MATLAB's spellings serve too.
  void InitOprt() override {
    DefineOprt("+", between<Operation::add>, mu::prADD_SUB);
    DefineOprt("-", between<Operation::subtract>, mu::prADD_SUB);
    for (const char* sign : {"*", ".*"})
      DefineOprt(sign, between<Operation::multiply>, mu::prMUL_DIV);
    for (const char* sign : {"/", "./"})
      DefineOprt(sign, between<Operation::divide>, mu::prMUL_DIV);
    for (const char* sign : {"^", ".^", "**"})
      DefineOprt(sign, between<Operation::power>, mu::prPOW, mu::oaRIGHT);
    DefineInfixOprt(
        "+", +[](double a) { return a; }, mu::prINFIX, false);
    DefineInfixOprt(
        "-", +[](double a) { return add_step(Operation::negate, a, a); }, mu::prINFIX, false);
  }

  int add(Formula::Step step) {
    step.item = static_cast<int>(formula_.items.size()) - 1;
    formula_.steps.push_back(step);
    return static_cast<int>(formula_.steps.size()) - 1;
  }
  static double add_step(Operation operation, double a, double b) {
    return active_parser->add({operation, {static_cast<int>(a), static_cast<int>(b)}});
  }
  template <Operation Chosen>
  static double between(double a, double b) {
    return add_step(Chosen, a, b);
  }
  static double of_two(void* operation, double a, double b) {
    return add_step(*static_cast<const Operation*>(operation), a, b);
  }
  static double of_one(void* operation, double a) { return of_two(operation, a, a); }

  /// A variable or a constant gets its step when it is first used.
  std::optional<int> step_named(const std::string& name) {
    if (!named_.contains(name) && unused_.contains(name)) {
      named_[name] = add(unused_[name]);
      if (parameters_.contains(name)) formula_.parameters.emplace_back(name, parameters_[name]);
    }
    return named_.contains(name) ? std::optional(named_[name]) : std::nullopt;
  }

  /// Returns 1 if it has read one. A number may end in i or j.
  static int read_name_or_number(const char* start, int* place, double* step) {
    const std::string_view text(start);
    if (const std::string name(leading_name(text)); is_name(name)) {
      const std::optional<int> found = active_parser->step_named(name);
      if (!found) return 0;
      *step = *found;
      *place += static_cast<int>(name.size());
      return 1;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(start, start + text.size(), value);
    if (error != std::errc() || text.starts_with('-')) return 0;
    const bool imaginary = leading_name(end) == "i" || leading_name(end) == "j";
    *step = active_parser->add({.constant = imaginary ? Complex(0, value) : value});
    *place += static_cast<int>(end - start) + (imaginary ? 1 : 0);
    return 1;
  }

  [[noreturn]] void refuse(std::size_t place, const std::string& fault) const {
    if (formula_.text.find_first_not_of(kFormulaBlanks, place) == std::string::npos)
      throw InputError("at the end: {}", fault);
    throw InputError("at character {}, {}: {}", place + 1, excerpt(formula_.text.substr(place)),
                     fault);
  }

  [[nodiscard]] std::string unknown(const std::string& name) const {
    if (GetFunDef().contains(name)) return fmt::format("{0} is a function; write {0}(...)", name);
    std::vector<std::string> names;
    for (const auto& entry : GetFunDef()) names.push_back(entry.first);
    for (const auto& entry : named_) names.push_back(entry.first);
    const std::string near = name.size() > 2 ? nearest(names, name) : "";
    return fmt::format("unknown name {}{} The variables are {}, and {} gives parameters",
                       excerpt(name), near.empty() ? "." : "; did you mean " + near + "?",
                       join(formula_.variables), Setting::set);
  }

  [[noreturn]] void explain(const mu::ParserError& error, std::string_view source,
                            std::size_t first) {
    std::size_t place = std::min<std::size_t>(error.GetPos(), source.size());
    // muparser names the place after most tokens.
    switch (error.GetCode()) {
      case mu::ecMISSING_PARENS:
        refuse(first + source.size(), "a ) is missing");
      case mu::ecEMPTY_EXPRESSION:
      case mu::ecUNEXPECTED_EOF:
        refuse(first + source.size(), "a value is missing");
      case mu::ecTOO_FEW_PARAMS:
      case mu::ecTOO_MANY_PARAMS:
        refuse(first + source.rfind(error.GetToken(), place),
               fmt::format("{} takes {}", error.GetToken(),
                           GetFunDef().at(error.GetToken()).GetArgc() == 1 ? "one argument"
                                                                           : "two arguments"));
      default:
        place = std::min(source.rfind(error.GetToken().substr(0, 1), place), place);
    }
    const std::string name(leading_name(source.substr(place)));
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && is_name(name))
      refuse(first + place, unknown(name));
    const bool factor = error.GetCode() != mu::ecUNASSIGNABLE_TOKEN &&
                        (!name.empty() || source.substr(place).starts_with('('));
    refuse(first + place,
           factor ? "an operator is missing; write each product with *" : "this cannot stand here");
  }

  int step_of(std::size_t first, std::size_t last) {
    std::string source = formula_.text.substr(first, last - first);
    const std::string allowed = fmt::format("{}{}+-*/^.(),", kNameCharacters, kFormulaBlanks);
    if (const std::size_t other = source.find_first_not_of(allowed); other != std::string::npos)
      refuse(first + other, "a formula has only numbers, names, + - * / ^ and round brackets");
    int depth = 0;
    for (std::size_t k = 0; k < source.size(); ++k) {
      depth += source[k] == '(' ? 1 : source[k] == ')' ? -1 : 0;
      if (depth < 0) refuse(first + k, "this ) has no (");
      if (depth == 0 && source[k] == ',')
        refuse(first + k, "separate items by ;, and write decimals with a point");
      if (kFormulaBlanks.find(source[k]) != std::string_view::npos) source[k] = ' ';
      // muparser wants a function's bracket right after its name.
      for (std::size_t at = k; source[at] == '(' && at > 0 && source[at - 1] == ' '; --at)
        std::swap(source[at], source[at - 1]);
    }
    try {
      SetExpr(source);
      return static_cast<int>(Eval());
    } catch (const mu::ParserError& error) {
      explain(error, source, first);
    }
  }

  Formula& formula_;
  std::map<std::string, double> parameters_;
  std::map<std::string, Formula::Step> unused_;
  std::map<std::string, int> named_;
};

}  // namespace

Formula parse_formula(const std::string& name, const std::string& text,
                      const std::vector<std::string>& variables,
                      const std::vector<std::pair<std::string, double>>& parameters) {
  if (std::ssize(text) > limits::kFormulaBytes) {
    throw InputError("{} has {} characters, which is above the limit of {}", name, text.size(),
                     limits::kFormulaBytes);
  }
  Formula formula;
  formula.name = name;
  formula.text = text;
  formula.variables = variables;
  located([&] { return name; },
          [&] {
            FormulaParser parser(formula, parameters);
            for (std::size_t first = 0, last = 0; first <= text.size(); first = last + 1) {
              last = std::min(text.find(';', first), text.size());
              parser.add_item(first, last);
            }
          });
  if (formula.items.empty()) throw InputError("{} is empty", name);
  if (formula.results.empty()) {
    throw InputError(
        "{} has no component: an item with = only names a value. End it with the values "
        "themselves, as in 'a = 2; a'",
        name);
  }
  return formula;
}

}  // namespace zq
