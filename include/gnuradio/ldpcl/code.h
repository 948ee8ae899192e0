// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/api.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace gr::ldpcl {

enum class algorithm {
    min_sum,    //!< 8-bit layered min-sum, one block in each SIMD lane
    sum_product //!< floating-point layered sum-product: the slow reference
};

struct decoder_options {
    ldpcl::algorithm algorithm = algorithm::min_sum;
    int max_iterations = 50;
};

/*!
 * \brief A binary LDPC code. Immutable, so threads and blocks may share it.
 *
 * Throughout the module, bad arguments and bad files raise std::invalid_argument.
 */
class LDPCL_API code
{
public:
    using sptr = std::shared_ptr<code>;

    /*!
     * \brief Reads a parity-check matrix: alist, quasi-cyclic, MatrixMarket, rows of 0
     * and 1, or lists of each row's columns. Python's also reads .npy, .npz and .mat.
     *
     * Where a file could be several matrices, \p path is FILE:NAME, FILE:0-based or
     * FILE:1-based.
     */
    static sptr load(const std::string& path);

    //! The code of length \p n whose checks cover these columns, counted from 0.
    static sptr from_rows(int n, const std::vector<std::vector<int>>& rows);

    /*!
     * \brief Constructs a code that encodes in linear time.
     *
     * \param n block length
     * \param k information bits
     * \param seed the same arguments always give the same code
     * \param degrees share of the information columns with each weight; empty picks
     *        a profile for the rate
     * \param circulant size of the circulants of a quasi-cyclic code; 1 for none
     */
    static sptr make(int n,
                     int k,
                     uint64_t seed = 1,
                     const std::map<int, double>& degrees = {},
                     int circulant = 1);

    virtual ~code() = default;

    /*!
     * \brief A code that holds this one and has \p checks rows, for a lattice's upper
     * level. Any that follow from the others are left out.
     *
     * A \p least_weight of 3 gives the columns of weight 2 a third one. That lowers
     * the floor under block errors, for half as many ones again.
     */
    virtual sptr nested(int checks, uint64_t seed = 1, int least_weight = 2) const = 0;

    virtual int n() const = 0;
    virtual int k() const = 0;

    //! Rows of the parity-check matrix; its rank is n - k.
    virtual int checks() const = 0;

    //! The columns that each check covers.
    virtual std::vector<std::vector<int>> rows() const = 0;

    //! The k columns, ascending, in which a word carries its information bits.
    virtual std::vector<int> information_columns() const = 0;

    //! What the file held that the code does not use; usually empty.
    virtual std::string remark() const = 0;

    //! Writes the quasi-cyclic format if \p path ends in .qc, else an alist.
    virtual void save(const std::string& path) const = 0;

    //! Maps \p blocks rows of k bits, one to a byte, to rows of n.
    virtual void encode(const uint8_t* bits, uint8_t* words, size_t blocks) const = 0;

    //! Decodes rows of n LLRs (positive means 0). \p ok tells which satisfy all checks,
    //! and not merely because erased bits were read as 0.
    virtual void decode(const float* llr,
                        uint8_t* words,
                        bool* ok,
                        size_t blocks,
                        const decoder_options& options = {}) const = 0;
};

} // namespace gr::ldpcl
