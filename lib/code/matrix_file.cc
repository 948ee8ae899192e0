// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/matrix_file.h"

#include "code/number_lines.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace gr::ldpcl {
namespace {

using index_lists = std::vector<std::vector<int>>;

constexpr int format_version = 1;
constexpr std::string_view version_mark = "# gr-ldpcl code format ";

void check_size(const number_lines& in, int64_t size, const char* what)
{
    in.check(size >= 1, "{} {} make no matrix", size, what);
    in.check(
        size <= max_length, "{} {} are beyond the limit of {}", size, what, max_length);
}

void check_edges(const number_lines& in, int64_t edges)
{
    in.check(
        edges <= max_edges, "the matrix has more than the limit of {} ones", max_edges);
}

//! One half of an alist: the columns with their rows, or the rows with their columns.
struct alist_half {
    const char* name;
    int size;
    std::vector<int> weights;

    void read_weights(number_lines& in, int greatest)
    {
        weights = in.expect(fmt::format("the {} weights", name));
        in.check(weights.size() == static_cast<size_t>(size),
                 "{} {} weights, but the header promises {}",
                 weights.size(),
                 name,
                 size);
        for (const int weight : weights)
            in.check(weight >= 0 && weight <= greatest,
                     "a {} of weight {}, but the header allows 0 to {}",
                     name,
                     weight,
                     greatest);
        check_edges(in, edges());
    }

    int64_t edges() const
    {
        return std::accumulate(weights.begin(), weights.end(), int64_t{ 0 });
    }

    //! List \p i, ascending and counted from 0.
    std::vector<int> read_list(number_lines& in, int i, const alist_half& other) const
    {
        if (weights[i] == 0) { // its line is all padding, or blank and so skipped
            number_lines ahead = in;
            if (ahead.advance()) {
                const std::vector<int> line = ahead.numbers();
                if (std::all_of(line.begin(), line.end(), [](int x) { return x == 0; }))
                    in = ahead;
            }
            return {};
        }
        std::vector<int> list = in.expect(fmt::format("{} {} of {}", name, i + 1, size));
        list.erase(std::remove(list.begin(), list.end(), 0), list.end());
        in.check(list.size() == static_cast<size_t>(weights[i]),
                 "{} {} has {} entries, but its weight is given as {}",
                 name,
                 i + 1,
                 list.size(),
                 weights[i]);
        std::sort(list.begin(), list.end());
        const auto twice = std::adjacent_find(list.begin(), list.end());
        if (twice != list.end())
            in.check(false, "{} {} names {} {} twice", name, i + 1, other.name, *twice);
        for (int& entry : list) {
            in.check(entry >= 1 && entry <= other.size,
                     "there is no {} {}: they run from 1 to {}",
                     other.name,
                     entry,
                     other.size);
            entry--;
        }
        return list;
    }
};

parity_matrix parse_alist(number_lines& in, const std::vector<int>& header)
{
    // A code has more columns than checks, so a smaller first number means rows first.
    const bool rows_first = header[0] < header[1];
    alist_half first{ rows_first ? "row" : "column", header[0], {} };
    alist_half second{ rows_first ? "column" : "row", header[1], {} };
    check_size(in, first.size, rows_first ? "rows" : "columns");
    check_size(in, second.size, rows_first ? "columns" : "rows");

    const std::vector<int> greatest = in.expect("the two greatest weights");
    in.check(greatest.size() == 2, "expected the two greatest weights of an alist");
    first.read_weights(in, greatest[0]);
    second.read_weights(in, greatest[1]);
    in.check(first.edges() == second.edges(),
             "the {} weights add up to {}, but the {} weights to {}",
             second.name,
             second.edges(),
             first.name,
             first.edges());

    index_lists lists(first.size);
    for (int i = 0; i < first.size; i++)
        lists[i] = first.read_list(in, i, second);
    const parity_matrix by_first(second.size, lists);
    const parity_matrix by_second = by_first.transposed();
    for (int i = 0; i < second.size; i++) {
        const std::vector<int> list = second.read_list(in, i, first);
        const auto implied = by_second.row(i);
        in.check(std::equal(list.begin(), list.end(), implied.begin(), implied.end()),
                 "{} {} contradicts the {} lists above",
                 second.name,
                 i + 1,
                 first.name);
    }
    in.check(!in.advance(), "more lines than the header promises");
    return rows_first ? by_first : by_second;
}

std::string read_puncturing(number_lines& in, int block_columns, int circulant)
{
    if (!in.advance())
        return "";
    const std::vector<bool> sent = in.bits();
    in.check(sent.size() == static_cast<size_t>(block_columns),
             "more rows than the header promises");
    in.check(!in.advance(), "more lines than the header promises");
    const auto punctured = std::count(sent.begin(), sent.end(), false) * circulant;
    if (punctured == 0)
        return "";
    return fmt::format(
        "the file punctures {} columns; a lattice sends every column, so all are kept",
        punctured);
}

matrix_file parse_quasi_cyclic(number_lines& in, const std::vector<int>& header)
{
    const int columns = header[0], rows = header[1], circulant = header[2];
    // A non-binary alist also opens with three numbers, but two weights follow.
    number_lines ahead = in;
    in.check(
        columns == 2 || !ahead.advance() || ahead.numbers().size() != 2,
        "this is a non-binary code, over GF({}); only binary codes make these lattices",
        circulant);
    check_size(in, circulant, "rows in a circulant");
    check_size(in, int64_t{ columns } * circulant, "columns");
    check_size(in, int64_t{ rows } * circulant, "rows");
    check_edges(in, int64_t{ rows } * columns / 4); // bounds the table itself

    index_lists shifts;
    int64_t edges = 0;
    for (int i = 0; i < rows; i++) {
        shifts.push_back(in.expect(fmt::format("block row {} of {}", i + 1, rows)));
        in.check(shifts[i].size() == static_cast<size_t>(columns),
                 "{} shifts, but the header promises {}",
                 shifts[i].size(),
                 columns);
        for (const int shift : shifts[i]) {
            in.check(shift >= -1 && shift < circulant,
                     "shift {} is outside -1 to {}",
                     shift,
                     circulant - 1);
            edges += shift >= 0 ? circulant : 0;
        }
        check_edges(in, edges);
    }
    std::string remark = read_puncturing(in, columns, circulant);
    return { parity_matrix::from_shifts(shifts, circulant), std::move(remark) };
}

parity_matrix parse_plain(number_lines& in)
{
    const size_t columns = in.bits().size();
    check_size(in, static_cast<int64_t>(columns), "columns");
    index_lists rows;
    int64_t edges = 0;
    do {
        const std::vector<bool> bits = in.bits();
        in.check(!bits.empty(), "a plain matrix holds only 0 and 1");
        in.check(bits.size() == columns,
                 "{} entries, but the first row has {}",
                 bits.size(),
                 columns);
        rows.emplace_back();
        for (size_t j = 0; j < columns; j++)
            if (bits[j])
                rows.back().push_back(static_cast<int>(j));
        check_size(in, static_cast<int64_t>(rows.size()), "rows");
        check_edges(in, edges += static_cast<int64_t>(rows.back().size()));
    } while (in.advance());
    return { static_cast<int>(columns), rows };
}

void check_version(std::string_view text)
{
    const size_t mark = text.find(version_mark);
    if (mark == std::string_view::npos)
        return;
    number_lines rest(text.substr(mark + version_mark.size()));
    const int version = rest.expect("the format version")[0];
    require(version == format_version,
            "code format {} needs a later release; this one reads format {}",
            version,
            format_version);
}

} // namespace

matrix_file parse_matrix(std::string_view text)
{
    check_version(text);
    number_lines in(text);
    require(in.advance(), "the file holds no matrix");
    if (!in.bits().empty())
        return { parse_plain(in), "" };
    const std::vector<int> header = in.numbers();
    if (header.size() == 2)
        return { parse_alist(in, header), "" };
    in.check(header.size() == 3,
             "expected an alist header (n m), a quasi-cyclic header (columns rows Z) "
             "or a row of 0 and 1");
    return parse_quasi_cyclic(in, header);
}

// No version comment here: other tools' alist readers would stumble over it.
std::string format_alist(const parity_matrix& matrix)
{
    std::vector<size_t> greatest;
    std::string weights, entries;
    for (index_lists lists : { matrix.transposed().lists(), matrix.lists() }) {
        std::vector<size_t> sizes;
        for (const auto& list : lists)
            sizes.push_back(list.size());
        greatest.push_back(*std::max_element(sizes.begin(), sizes.end()));
        weights += fmt::format("{}\n", fmt::join(sizes, " "));
        for (auto& list : lists) {
            for (int& entry : list)
                entry++;
            list.resize(greatest.back(), 0);
            entries += fmt::format("{}\n", fmt::join(list, " "));
        }
    }
    return fmt::format("{} {}\n{}\n{}{}",
                       matrix.columns(),
                       matrix.rows(),
                       fmt::join(greatest, " "),
                       weights,
                       entries);
}

std::string format_quasi_cyclic(const parity_matrix& matrix)
{
    const int size = matrix.circulant();
    require(size > 1, "this code is not quasi-cyclic: save it as an alist");
    std::string text = fmt::format("{}{}\n{} {} {}\n",
                                   version_mark,
                                   format_version,
                                   matrix.columns() / size,
                                   matrix.rows() / size,
                                   size);
    for (const auto& row : matrix.shifts())
        text += fmt::format("{}\n", fmt::join(row, " "));
    return text;
}

} // namespace gr::ldpcl
