// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/aligned_vector.h"
#include "base/complex.h"
#include "base/sender.h"
#include "base/span.h"

#include <array>
#include <cstdint>
#include <vector>

namespace gr::ldpcl {

//! A slot's resource elements: a row of fft_size for each symbol, from the lowest
//! frequency up.
using grid = aligned_vector<complex>;
using grid_powers = aligned_vector<float>;

//! One sender's pilots, and the order and scrambling of the data elements that go with
//! them.
struct pilot_set {
    int training_symbol = 0; //!< of a tile

    //! Of a tile: the training elements, then the control elements, then any tracking
    //! pilots. The other pilot sets leave them empty.
    std::vector<uint32_t> pilots;
    std::vector<uint32_t> columns; //!< of those
    size_t training_elements = 0, control_elements = 0;
    //! For each tile in turn. A control bit of 1 negates its part of a value.
    std::vector<complex> values;

    //! Each block's resource elements in turn, in a random order. In their own, a clipped
    //! peak would hit few coordinates hard.
    std::vector<uint32_t> data;
    //! For each of a slot's resource elements: 1 << its block, or 0.
    std::vector<uint8_t> block_bits;
    //! Powers of j, so that another sender's word and any mean look like noise.
    std::vector<complex> scrambling;
};

/*!
 * \brief Where everything lies in a slot. It is a wire format; docs/formats.md has it.
 *
 * A slot is a row of tiles that have their pilots in the same places, and a channel is
 * fitted to each tile.
 */
struct slot_layout {
    //! The adaptive link's waveforms. It had 2 and 3 once, which it still recognises.
    static constexpr int for_turns = 4, for_sums = 5, former_for_sums = 3;
    static constexpr int waveforms = 5;

    //! For blocks of \p n real samples.
    slot_layout(int waveform, int n);

    static constexpr int cyclic_prefix = 32;
    //! Silence after a slot. The relay lengthens or shortens it to follow the source.
    static constexpr int guard = 16;
    static constexpr int most_blocks = 8, most_lean_blocks = 5;
    static constexpr float rms = 0.15f; //!< of a full symbol, in full scales

    int waveform, n;
    int fft_size = 0;
    int half_band = 0; //!< the subcarriers from 1 to this are used, on either side of DC
    int tiles = 1, tile_symbols = 0;
    //! How many terms of a polynomial in time the pilots can fix.
    int orders = 1;
    int blocks = 1;
    float subcarrier_power = 0; //!< of a data element, in full scales
    float pilot_power = 1;      //!< over a data element's
    std::vector<pilot_set> pilot_sets;

    //! With two pilot sets, the ends take turns in one.
    int pilot_set_of(sender who) const
    {
        return who % static_cast<int>(pilot_sets.size());
    }

    bool is_lean() const { return waveform >= for_turns; }
    bool is_two_way() const
    {
        return waveform == for_sums || waveform == former_for_sums;
    }
    //! Whose clock and carrier the others follow.
    sender leader() const { return is_two_way() ? from_relay : from_source; }

    int symbols() const { return tiles * tile_symbols; }
    int symbol_length() const { return fft_size + cyclic_prefix; }
    int tile_length() const { return tile_symbols * symbol_length(); }
    int body() const { return tiles * tile_length(); }
    int length() const { return body() + guard; }

    size_t tile_elements() const { return tile_symbols * fft_size; }
    size_t elements() const { return tiles * tile_elements(); }
    size_t block_elements() const { return pilot_sets[0].scrambling.size(); }

    template <typename Grid>
    auto row_of(Grid& whole, int symbol) const
    {
        const size_t size = fft_size;
        return span(whole).subspan(symbol * size, size);
    }

    //! The used columns, and DC between them.
    int first_column() const { return fft_size / 2 - half_band; }
    int band() const { return 2 * half_band + 1; }

    //! A data element's SNR over that of the whole sampled band.
    float concentration() const { return fft_size * subcarrier_power / (rms * rms); }
};

//! The waveforms that a receiver searches for, if it expects this one.
std::array<int, 2> sought_waveforms(int expected);
//! The longest slot of those, for blocks of \p n, in samples.
int longest_slot(int expected_waveform, int n);

//! The snr_db of scenarios and statuses is that in a subcarrier of waveform 1: this much,
//! or 3.7 dB, over the SNR of the whole sampled band.
constexpr float nominal_concentration = 128.0f / 55;

} // namespace gr::ldpcl
