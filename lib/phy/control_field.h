// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "code/binary_decoder.h"
#include "code/code_impl.h"
#include "phy/slot_layout.h"

#include <optional>

namespace gr::ldpcl {

//! What a slot's data elements hold. Only the relay is ever silent: it could not decode.
//! The blocks of an idle slot are noise: see is_probe().
enum class content : uint8_t { idle, word, silent, end };

//! Names a codebook and a split; lib/node/codec_table.h makes and reads these.
struct word_id {
    static constexpr int checksums = 4096;

    uint16_t preset = 0, split = 0, checksum = 0;

    bool operator==(const word_id& other) const
    {
        return preset == other.preset && split == other.split &&
               checksum == other.checksum;
    }
};

struct control {
    sender who = from_source;
    content holds = content::idle;
    uint8_t blocks = 0;  //!< a bit for each that is there
    uint16_t number = 0; //!< of the slot; the relay's words are those of D slots before
    uint16_t delay = 0;
    word_id words = {};
    uint64_t report = 0; //!< for the other nodes; waveform 1 has no room for it
    uint8_t version = 0; //!< of the waveform, as the field says; 0 sends the true one

    bool has(size_t block) const { return (blocks >> block & 1) != 0; }

    //! A radio sends such slots to find its own echo, so they may be off time.
    bool is_probe() const { return holds == content::idle && blocks != 0; }
};

//! Codes a slot's control field: its fields, a CRC-16 and an LDPC code.
class control_field final : private decoding_job
{
public:
    //! The layout must outlive it.
    explicit control_field(const slot_layout& layout);

    //! Fills all pilots of the sender's pilot set, in every tile.
    void write(const control& what, grid& slot);

    /*!
     * \brief Reads a pilot set's field from the first tile. Nothing unless the CRC holds.
     *
     * \p weights has a value for each column: the channel, over that column's noise. With
     * \p expected, all that rarely changes is taken from there, which gains some 3 dB.
     */
    std::optional<control> read(int pilot_set,
                                const grid& heard,
                                span<const complex> weights,
                                const control* expected = nullptr);

private:
    const float* llr(size_t block, float* scratch) override;
    void finish(size_t block, const uint8_t* bits, decode_status status) override;
    uint16_t crc() const;
    void assume(const control& expected);

    const slot_layout& d_layout;
    code::sptr d_code;
    word_encoder d_encoder;
    std::unique_ptr<binary_decoder> d_decoder;
    std::vector<uint8_t> d_bits, d_word; // the message, and its codeword
    std::vector<float> d_llr, d_powers;
    std::vector<complex> d_values, d_weights; // of the control elements
    bool d_converged = false;
};

//! Weakens those of a sender's pilots that must hold something else: a spur, or a wild
//! sample. \p powers is working memory.
void tame(span<complex> values, span<float> powers);

} // namespace gr::ldpcl
