#pragma once

#include <string>
#include <string_view>
#include <vector>

// Words in text.
namespace zq {

std::string_view trim(std::string_view text);
constexpr char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
std::string lower_case(std::string_view text);
bool same_word(std::string_view a, std::string_view b);

/// The trimmed pieces between separators, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);
/// The pieces between runs of the separators.
void split_words(std::string_view text, std::vector<std::string_view>& words,
                 std::string_view separators = " \t");

}  // namespace zq
