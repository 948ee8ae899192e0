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

} // namespace

bool number_lines::advance()
{
    while (!d_rest.empty()) {
        d_line = d_rest.substr(0, d_rest.find('\n'));
        d_rest.remove_prefix(std::min(d_line.size() + 1, d_rest.size()));
        d_number++;
        d_line =
            d_line.substr(0, std::min(d_line.find_first_of("#%"), d_line.find("//")));
        if (d_line.find_first_not_of(separators) != std::string_view::npos)
            return true;
    }
    return false;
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

std::vector<int> number_lines::numbers() const
{
    std::vector<int> found;
    for (const std::string_view word : words()) {
        double value = 0;
        if (!read_integer(word, value))
            check(false, "'{}' is not an integer", printable(word));
        if (std::abs(value) > INT32_MAX)
            check(false, "{} is beyond the limit of {}", printable(word), max_length);
        found.push_back(static_cast<int>(value));
    }
    return found;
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
