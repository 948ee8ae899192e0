// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/require.h"

#include <string>
#include <string_view>
#include <vector>

namespace gr::ldpcl {

//! Steps through the lines of a text that hold something other than a comment.
class number_lines
{
public:
    explicit number_lines(std::string_view text) : d_rest(text) {}

    //! Moves to the next such line; false at the end of the text.
    bool advance();

    //! Moves on and returns the numbers there, or fails for the lack of \p what.
    std::vector<int> expect(const std::string& what);

    //! The current line's integers, set apart by blanks, commas or semicolons.
    std::vector<int> numbers() const;

    //! The current line as a row of a plain matrix ("0 1 1", "011"); empty if not one.
    std::vector<bool> bits() const;

    int line() const { return d_number; }

    template <typename... Args>
    void check(bool condition, fmt::format_string<Args...> cause, Args&&... args) const
    {
        if (!condition)
            refuse(
                "line {}: {}", d_number, fmt::format(cause, std::forward<Args>(args)...));
    }

private:
    std::vector<std::string_view> words() const;

    std::string_view d_rest;
    std::string_view d_line;
    int d_number = 0;
};

} // namespace gr::ldpcl
