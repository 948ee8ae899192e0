// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/code.h>
#include <gnuradio/ldpcl/signal_set.h>

#include <string>
#include <vector>

namespace gr::ldpcl {

enum class shaping {
    hypercube, //!< reduce each coordinate on its own
    nested,    //!< the paper's M-algorithm search of the shaping lattice LG
    trellis,   //!< Viterbi's search of a convolutional code's lattice; gains up to 1.3 dB
};

enum class labelling {
    systematic, //!< a digit is its coordinate without the parity bits
    generator   //!< the paper's u = bG; one wrong coordinate spoils many digits
};

struct codebook_options {
    /*!
     * L, the number of values of each digit: one for all, one for each kind of coordinate
     * (information, parity), or n. Empty gives every coordinate 8 levels, or 6 for
     * trellis shaping on one coded level. Trellis shaping takes one L, and adds half a
     * bit.
     */
    std::vector<int> sizes;
    ldpcl::shaping shaping = shaping::hypercube;
    ldpcl::labelling labelling = labelling::systematic;
    bool centred = true; //!< false sends the paper's 2u - 1
    int candidates = 5;  //!< M, for nested shaping
    int states = 256;    //!< of the trellis: a power of two from 4 to 256
    //! A second coded level (Construction D'), such as code::nested() gives.
    code::sptr upper_code = nullptr;
};

/*!
 * \brief A lattice code: lattice, labelling, shaping and scale. Immutable.
 *
 * A message is n digits, one in each byte. Arrays hold one block after another.
 */
class LDPCL_API codebook : public signal_set
{
public:
    using sptr = std::shared_ptr<codebook>;

    static sptr preset(const std::string& name);
    static std::vector<std::string> presets();
    static sptr make(const code::sptr& code, const codebook_options& options = {});

    //! The same codebook with other sizes L, given as in codebook_options.
    virtual sptr resized(const std::vector<int>& sizes) const = 0;

    //! The preset's name, or "custom".
    virtual std::string name() const = 0;
    virtual std::string description() const = 0;

    //! Equal for two codebooks that put the same signal on the air.
    virtual uint32_t checksum() const = 0;

    //! Payload bits in a block.
    virtual int bits() const = 0;

    //! Payload bits for each real dimension.
    double rate() const { return static_cast<double>(bits()) / n(); }

    //! The code of each level: u is in the lattice if H_l u = 0 mod 2^(l+1) for all l.
    virtual std::vector<code::sptr> codes() const = 0;

    //! Digit i takes the values 0 to sizes()[i] - 1.
    virtual std::vector<int> sizes() const = 0;

    /*!
     * \brief Measures vol^(2/n) / (12 P) in dB: the saving over a cube of equal volume.
     *
     * P is the mean energy of shaped points about the centre that shaping aims at.
     */
    virtual double shaping_gain_db() const = 0;
    //! How far the gain falls short of an n-sphere's.
    double shaping_loss_db() const;

    //! Payload bits, one to a byte, to samples of mean power 1.
    virtual void encode(const uint8_t* bits, float* samples, size_t blocks) const = 0;

    //! Noisy samples to payload bits. \p ok tells which blocks gave a lattice point.
    virtual void decode(const float* samples,
                        float noise_variance,
                        uint8_t* bits,
                        bool* ok,
                        size_t blocks,
                        const decoder_options& options = {}) const = 0;

    //! Digits to lattice points, not yet shaped.
    virtual void point(const uint8_t* digits, int32_t* points, size_t blocks) const = 0;

    //! Reduces points by the shaping lattice: the paper's x - sLG.
    virtual void shape(const int32_t* points, int32_t* shaped, size_t blocks) const = 0;

    //! Points, shaped or not, to digits: the paper's Algorithm 1.
    virtual void index(const int32_t* points, uint8_t* digits, size_t blocks) const = 0;
};

} // namespace gr::ldpcl
