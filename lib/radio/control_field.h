// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/binary_decoder.h"
#include "code/code_impl.h"
#include "radio/waveform.h"

#include <gnuradio/ldpcl/radio_plan.h>

namespace gr::ldpcl {

//! What a slot's data symbols hold. Only the relay is ever silent: it could not decode.
enum class content : uint8_t { idle, word, silent, end };

struct control {
    content holds = content::idle;
    uint16_t number = 0; //!< of the slot; the relay's word is that of D slots before
};

//! The control symbol: the slot's number and content, and the sender's plan.
class control_field final : private decoding_job
{
public:
    static constexpr uint64_t version = 1;

    explicit control_field(const radio_plan& plan);

    void write(control what, bins& symbol);

    //! Nothing unless the CRC holds and the sender's plan is ours.
    std::optional<control> read(const bins& symbol, const bins& channel);

    //! How the last valid field's plan differed; empty if it did not.
    const std::string& mismatch() const { return d_mismatch; }

private:
    const float* llr(size_t block, float* scratch) override;
    void finish(size_t block, const uint8_t* bits, decode_status status) override;
    std::string difference(uint64_t theirs) const;

    code::sptr d_code;
    word_encoder d_encoder;
    std::unique_ptr<binary_decoder> d_decoder;
    std::string d_name;
    uint64_t d_plan, d_other = 0;
    std::string d_mismatch;
    std::array<float, 2 * bin_count> d_llr{};
    std::optional<uint64_t> d_fields;
};

} // namespace gr::ldpcl
