// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/number_lines.h"

#include "code/parity_matrix.h"

#include <algorithm>
#include <charconv>
#include <cstdint>

namespace gr::ldpcl {
namespace {

constexpr std::string_view separators = " \t\f\v,;\x1a";

//! Reads "12", and "12.0" or "1.2e+01" as NumPy and MATLAB write it.
bool read_integer(std::string_view word, double& value)
{
    const char* end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, value);
    return error == std::errc() && stop == end && value == std::floor(value);
}

std::string printable(std::string_view word)
{
    std::string shown(word.substr(0, 20));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return shown;
}

//! #N/A, or a word in capitals such as #REF!, #DIV/0! or #NAME?, in any language.
bool is_error_cell(std::string_view word)
{
    const bool shouts = word.size() > 3 && (word.back() == '!' || word.back() == '?') &&
                        std::none_of(word.begin(), word.end(), [](char c) {
                            return c >= 'a' && c <= 'z';
                        });
    for (const std::string_view missing : { "#N/A", "#N/B", "#N/D", "#NA", "#NV" })
        if (word == missing)
            return true;
    return shouts && word.front() == '#';
}

//! The spreadsheet's error that opens \p comment, if only cells follow it.
std::string_view error_cell_in(std::string_view comment)
{
    const std::string_view first = comment.substr(0, comment.find_first_of(separators));
    if (!is_error_cell(first))
        return {};
    for (size_t at = 0; at != std::string_view::npos;) {
        const size_t end = comment.find_first_of(separators, at);
        const std::string_view word = comment.substr(at, end - at);
        if (double value = 0; !is_error_cell(word) && !read_integer(word, value))
            return {};
        at = comment.find_first_not_of(separators, end);
    }
    return first;
}

} // namespace

bool number_lines::advance()
{
    while (!d_rest.empty()) {
        const std::string_view::const_iterator end = std::find_if(
            d_rest.begin(), d_rest.end(), [](char c) { return c == '\n' || c == '\r'; });
        d_line = d_rest.substr(0, end - d_rest.begin());
        d_number += d_mid_line ? 0 : 1;
        d_mid_line = end != d_rest.end() && *end == '\r';
        d_rest.remove_prefix(std::min(d_line.size() + 1, d_rest.size()));
        const size_t comment =
            std::min({ d_line.find_first_of("#%"), d_line.find("//"), d_line.size() });
        if (const auto cell = error_cell_in(d_line.substr(comment)); !cell.empty())
            check(false, "'{}' is a spreadsheet's error, not a number", printable(cell));
        d_line = d_line.substr(0, comment);
        if (d_line.find_first_not_of(separators) != std::string_view::npos)
            return true;
    }
    d_line = {};
    return false;
}

void number_lines::check_size(int64_t size, const char* what) const
{
    check(size >= 1, "{} {} make no matrix", size, what);
    check(size <= max_length, "{} {} are beyond the limit of {}", size, what, max_length);
}

void number_lines::check_edges(int64_t edges) const
{
    check(edges <= max_edges, "the matrix has more than the limit of {} ones", max_edges);
}

std::vector<int> number_lines::expect(const std::string& what)
{
    check(advance(), "the file ends here, before {}", what);
    return numbers();
}

std::vector<std::string_view> number_lines::words() const
{
    std::vector<std::string_view> found;
    size_t at = d_line.find_first_not_of(separators);
    while (at != std::string_view::npos) {
        check(found.size() < max_length, "more than the limit of {} entries", max_length);
        const size_t end = d_line.find_first_of(separators, at);
        found.push_back(d_line.substr(at, end - at));
        at = d_line.find_first_not_of(separators, end);
    }
    return found;
}

int number_lines::integer(std::string_view word) const
{
    double value = 0;
    if (!read_integer(word, value))
        check(false, "'{}' is not an integer", printable(word));
    if (std::abs(value) > INT32_MAX)
        check(false, "{} is beyond the limit of {}", printable(word), max_length);
    return static_cast<int>(value);
}

std::vector<int> number_lines::numbers() const
{
    std::vector<int> found;
    for (const std::string_view word : words())
        found.push_back(integer(word));
    return found;
}

std::optional<int> number_lines::take()
{
    if (d_line.find_first_not_of(separators) == std::string_view::npos && !advance())
        return {};
    d_line.remove_prefix(d_line.find_first_not_of(separators));
    const std::string_view word = d_line.substr(0, d_line.find_first_of(separators));
    d_line.remove_prefix(word.size());
    return integer(word);
}

std::vector<bool> number_lines::bits() const
{
    const std::vector<std::string_view> all = words();
    std::vector<bool> row;
    if (all.size() == 1 && all[0].find_first_not_of("01") == std::string_view::npos) {
        for (const char digit : all[0])
            row.push_back(digit == '1');
        return row;
    }
    for (const std::string_view word : all) {
        double value = 0;
        if (!read_integer(word, value) || (value != 0 && value != 1))
            return {};
        row.push_back(value == 1);
    }
    return row;
}

} // namespace gr::ldpcl
