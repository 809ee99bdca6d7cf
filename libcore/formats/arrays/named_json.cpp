#include "formats/arrays/named_json.h"

#include "formats/json/record_stream.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// The items of an object come as name=value.
Cells column_of(const Record& record, const std::string& name) {
  Cells cells = record.has(name) ? record.words(name) : Cells{"null"};
  for (std::string& cell : cells) {
    if (record.holds_object(name)) cell.erase(0, cell.rfind('=') + 1);
  }
  return cells;
}

}  // namespace

JsonTable read_named_json(Input& input) {
  JsonTable table;
  input.allow_lines_of(limits::kArrayLineBytes);
  RecordReader(input, {}).for_each([&](const Record& record) {
    if (table.names.empty()) table.names = record.keys();
    if (table.names.empty() || record.keys().size() != table.names.size())
      throw InputError("each record must have the fields of the first, and at least one");
    const std::size_t first = table.rows.size();
    for (const std::string& name : table.names) {
      const Cells cells = column_of(record, name);
      if (&name == table.names.data()) table.rows.resize(first + cells.size());
      if (first + cells.size() != table.rows.size()) {
        throw InputError("field {} has {} values, and {} has {}", excerpt(name), cells.size(),
                         excerpt(table.names[0]), table.rows.size() - first);
      }
      for (std::size_t k = 0; k < cells.size(); ++k) table.rows[first + k].push_back(cells[k]);
    }
  });
  return table;
}

}  // namespace zq
