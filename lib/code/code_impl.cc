// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/code_impl.h"

#include "base/require.h"
#include "base/text_file.h"
#include "code/alist.h"
#include "code/code_file.h"
#include "code/code_parts.h"
#include "code/construction.h"
#include "code/nesting.h"

#include <algorithm>
#include <filesystem>
#include <numeric>

namespace gr::ldpcl {
namespace {

std::vector<int> every_column(const parity_matrix& matrix)
{
    std::vector<int> columns(matrix.columns());
    std::iota(columns.begin(), columns.end(), 0);
    return columns;
}

} // namespace

code::sptr code::load(const std::string& path)
{
    return load_code(path, [](const std::string& kind, auto&&...) -> sptr {
        refuse("only Python reads .{} files: load it there, and save it as an alist",
               kind);
    });
}

code::sptr code::from_rows(int n, const std::vector<std::vector<int>>& rows)
{
    return std::make_shared<code_impl>(
        matrix_file{ parity_matrix::checked(n, rows, 0), "" });
}

code_parts parts_of(const code& whole)
{
    return { whole.n(), whole.rows(), impl(whole).matrix().circulant(), whole.remark() };
}

code::sptr code_from(const code_parts& parts)
{
    const auto& [n, rows, circulant, remark] = parts;
    parity_matrix matrix = parity_matrix::checked(n, rows, 0);
    matrix.set_circulant(circulant);
    return std::make_shared<code_impl>(matrix_file{ std::move(matrix), remark });
}

code::sptr code::make(
    int n, int k, uint64_t seed, const std::map<int, double>& degrees, int circulant)
{
    return std::make_shared<code_impl>(
        matrix_file{ construct_matrix(n, k, seed, degrees, circulant), "" });
}

code_impl::code_impl(matrix_file file)
    : d_matrix(std::move(file.matrix)),
      d_remark(std::move(file.remark)),
      d_solver(d_matrix, every_column(d_matrix))
{
    require(d_solver.rank() > 0, "the matrix is all zeros: it checks nothing");
    require(k() > 0, "the matrix has full column rank: it leaves no information bits");
    std::vector<bool> parity(n(), false);
    for (const int column : d_solver.parity_columns())
        parity[column] = true;
    for (int column = 0; column < n(); column++)
        if (!parity[column])
            d_information.push_back(column);
}

std::optional<staircase> code_impl::fast_encoder() const
{
    const bool in_order = d_information.back() == k() - 1 && k() == n() - checks();
    return in_order ? staircase::of(d_matrix) : std::nullopt;
}

code::sptr code_impl::nested(int checks, uint64_t seed, int least_weight) const
{
    auto upper = std::make_shared<code_impl>(
        matrix_file{ merge_rows(d_matrix, checks, seed, least_weight), "" });
    if (upper->checks() == n() - upper->k())
        return upper;
    // As where every column's weight is even: all the sums then add up to nothing.
    return std::make_shared<code_impl>(
        matrix_file{ independent_rows(upper->matrix()), "" });
}

void code_impl::save(const std::string& path) const
{
    const bool table = std::filesystem::path(path).extension() == ".qc";
    write_text_file(path, table ? format_quasi_cyclic(d_matrix) : format_alist(d_matrix));
}

void code_impl::encode(const uint8_t* bits, uint8_t* words, size_t blocks) const
{
    word_encoder encoder(*this);
    for (size_t block = 0; block < blocks; block++)
        encoder.encode(bits + block * k(), words + block * n());
}

word_encoder::word_encoder(const code_impl& code)
    : d_code(code),
      d_information(code.information_columns()),
      d_syndrome(code.checks()),
      d_work(code.solver().make_workspace()),
      d_staircase(code.fast_encoder())
{
}

void word_encoder::encode(const uint8_t* bits, uint8_t* word)
{
    const parity_solver& solver = d_code.solver();
    std::fill_n(word, d_code.n(), 0);
    for (const int column : d_information) {
        require(*bits <= 1, "bits must be 0 or 1, not {}", *bits);
        word[column] = *bits++;
    }
    if (d_staircase) {
        std::copy_n(
            d_staircase->parity(word), solver.rank(), word + d_information.size());
        return;
    }
    d_code.matrix().sums(word, d_syndrome.data());
    for (uint8_t& sum : d_syndrome)
        sum &= 1;
    solver.solve(d_syndrome.data(), d_work);
    for (int i = 0; i < solver.rank(); i++)
        word[solver.parity_columns()[i]] = d_work.parity[i];
}

} // namespace gr::ldpcl
