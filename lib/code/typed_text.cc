// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/typed_text.h"

#include "code/number_lines.h"

#include <algorithm>
#include <array>
#include <locale>

namespace gr::ldpcl {
namespace {

constexpr size_t none = std::string_view::npos;
constexpr std::string_view blanks = " \t\f\v\x1a";

std::string_view trimmed(std::string_view text, std::string_view edge = blanks)
{
    text.remove_prefix(std::min(text.find_first_not_of(edge), text.size()));
    return text.substr(0, text.find_last_not_of(edge) + 1);
}

//! Takes \p text up to the first of \p ends off it.
std::string_view take_until(std::string_view& text, std::string_view ends)
{
    const std::string_view piece = text.substr(0, text.find_first_of(ends));
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
    return piece;
}

//! A whole number with a decimal comma, such as 1,00.
bool has_decimal_comma(std::string_view word)
{
    const size_t comma = word.find(',');
    if (comma == none || comma == 0)
        return false;
    const std::string_view fraction =
        word.substr(comma + 1, word.find_first_of("eE", comma) - comma - 1);
    return !fraction.empty() && fraction.find_first_not_of('0') == none;
}

bool has_decimal_commas(std::string_view line)
{
    int numbers = 0;
    while (!line.empty()) {
        const std::string_view word = take_until(line, "; \t");
        if (word.empty())
            continue;
        if (!has_decimal_comma(word))
            return false;
        numbers++;
    }
    return numbers > 1;
}

/*
 * Blanks the quotes round a line's cells. A cell that is alone may hold a whole row.
 * Among others, one that holds several numbers keeps its quotes, and so is refused.
 */
void unquote(char* line, size_t size)
{
    const std::string_view text(line, size);
    const std::string_view filled = trimmed(text, " \t,;");
    for (size_t open = text.find('"'); open != none; open = text.find('"', open + 1)) {
        const size_t close = text.find('"', open + 1);
        if (close == none)
            return;
        const std::string_view cell = trimmed(text.substr(open + 1, close - open - 1));
        const bool alone = close - open + 1 == filled.size();
        if (!alone && has_decimal_comma(cell))
            std::replace(line + open, line + close, ',', '.');
        if (alone || cell.find_first_of(",; \t") == none)
            line[open] = line[close] = ' ';
        open = close;
    }
}

//! Walks through assignments of matrices, and keeps the rows of the wanted one.
class bracket_reader
{
public:
    bracket_reader(std::string_view text, std::string_view wanted)
        : d_in(text), d_wanted(wanted)
    {
    }

    std::string read()
    {
        while (d_in.advance()) {
            std::string_view rest = d_in.text();
            // In nested lists, dots are what NumPy prints for entries that it leaves out.
            const size_t dots = rest.find("...");
            d_in.check(dots == none || !(d_nested || rest.find("[[") != none),
                       "'...' stands for entries that were not printed");
            rest = rest.substr(0, dots);
            while (!rest.empty())
                rest = d_depth == 0 ? open(rest) : copy(rest);
            put(dots == none && d_depth < 2 ? '\r' : ' ');
        }
        d_in.check(d_depth == 0, "the file ends here, before the closing ]");
        require(d_kept == 1 || !d_wanted.empty(),
                "it holds several matrices ({}): choose one, as in FILE:{}",
                d_names,
                d_names.substr(0, d_names.find(',')));
        require(d_kept > 0, "it has no matrix of that name, only {}", d_names);
        require(d_kept == 1, "that name is assigned {} times: keep one", d_kept);
        return d_rows;
    }

private:
    std::string_view open(std::string_view rest)
    {
        rest.remove_prefix(std::min(rest.find_first_not_of(" \t\x1a;"), rest.size()));
        if (rest.empty())
            return rest;
        const size_t bracket = rest.find('[');
        std::string_view name = trimmed(rest.substr(0, bracket));
        const bool assigns = !name.empty() && name.back() == '=';
        name = trimmed(name.substr(0, name.size() - (assigns ? 1 : 0)));
        const bool word = std::all_of(name.begin(), name.end(), [](char c) {
            return c == '_' || c == '.' || std::isalnum(c, std::locale::classic());
        });
        d_in.check(bracket != none && word && assigns != name.empty(),
                   "expected only matrices, written as NAME = [ ... ];");
        if (d_names.size() < 100)
            d_names += fmt::format(
                "{}{:.64}", d_names.empty() ? "" : ", ", name.empty() ? "unnamed" : name);
        d_keeping = d_wanted.empty() || name == d_wanted;
        d_kept += d_keeping ? 1 : 0;
        d_depth = 1;
        d_nested = false;
        return rest.substr(bracket + 1);
    }

    std::string_view copy(std::string_view rest)
    {
        const char c = rest.front();
        d_depth += (c == '[' ? 1 : 0) - (c == ']' ? 1 : 0);
        d_nested |= d_depth == 2;
        d_in.check(d_depth <= 2, "a matrix has two dimensions, not more");
        d_in.check(!d_nested || c != ';', "blocks in brackets are not read: write rows");
        put(c == '[' || c == ']' || c == ';' ? '\r' : c);
        return rest.substr(1);
    }

    void put(char c)
    {
        if (!d_keeping)
            return;
        if (d_rows.empty() || d_rows.back() == '\r') { // a row opens: count its line
            d_rows.append(d_in.line() - d_line, '\n');
            d_line = d_in.line();
        }
        d_rows += c;
    }

    number_lines d_in;
    std::string_view d_wanted;
    std::string d_rows, d_names;
    int d_line = 1, d_depth = 0, d_kept = 0;
    bool d_keeping = false, d_nested = false;
};

} // namespace

std::string plain_spelling(std::string_view text)
{
    // The lone byte is the no-break space of the Windows and ISO code pages.
    constexpr std::array<std::pair<std::string_view, char>, 7> spellings{
        { { "\u00a0", ' ' },
          { "\u2007", ' ' },
          { "\u2009", ' ' },
          { "\u202f", ' ' },
          { "\u3000", ' ' },
          { "\xa0", ' ' },
          { "\u2212", '-' } }
    };
    std::string plain;
    plain.reserve(text.size());
    while (!text.empty()) {
        std::pair<std::string_view, char> next{ text.substr(0, 1), text.front() };
        if (static_cast<unsigned char>(text.front()) > 127)
            for (const auto& spelling : spellings)
                if (text.substr(0, spelling.first.size()) == spelling.first)
                    next = spelling;
        plain += next.second;
        text.remove_prefix(next.first.size());
    }
    for (std::string_view rest = plain; !rest.empty();) {
        const std::string_view line = take_until(rest, "\n");
        unquote(&plain[line.data() - plain.data()], line.size());
    }
    for (number_lines in(plain); in.advance();)
        if (has_decimal_commas(in.text())) {
            char* line = &plain[in.text().data() - plain.data()];
            std::replace(line, line + in.text().size(), ',', '.');
        }
    return plain;
}

std::optional<std::string> rows_at_semicolons(std::string_view text)
{
    std::optional<std::string> rows;
    for (number_lines in(text); in.advance();) {
        const std::string_view line = trimmed(in.text(), " \t\x1a,;");
        bool mixed = false;
        for (auto rest = line; line.find(';') != none && !rest.empty() && !mixed;)
            mixed = trimmed(take_until(rest, ";"), " \t,").find_first_of(" \t,") != none;
        if (!mixed)
            continue;
        if (!rows)
            rows = text;
        char* first = &(*rows)[line.data() - text.data()];
        std::replace(first, first + line.size(), ';', '\r');
    }
    return rows;
}

std::optional<std::string> rows_in_brackets(std::string_view text, std::string_view name)
{
    number_lines in(text);
    if (!in.advance() || in.text().find('[') == none)
        return {};
    return bracket_reader(text, name).read();
}

} // namespace gr::ldpcl
