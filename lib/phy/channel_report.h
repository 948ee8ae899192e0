// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/precoder.h"

#include <optional>

namespace gr::ldpcl {

/*!
 * \brief The relay's report of both terminals' channels, as the payload of a block, and
 * the precoders that follow from the latest ones.
 *
 * A channel goes as taps a sample apart; docs/formats.md has the layout. Its precision
 * grows with the payload, as the need for it does with the SNR.
 */
class channel_reports
{
public:
    //! A precoder serves a \p period of slots. It keeps them for so many \p slots.
    channel_reports(const slot_layout& layout, int period, int slots);

    //! The relay's slot \p number carries it.
    void write(const row_pair& channels, uint16_t number, span<uint8_t> payload);

    //! Makes it the precoder of the period from slot \p first. False unless its CRC
    //! holds. The payload is changed.
    bool read(uint16_t number, uint16_t first, span<uint8_t> payload);

    //! Null if that slot's report was missed.
    const precoder* precoder_for(uint16_t number) const;

    //! Call it in every slot: a precoder must be gone before its number comes round.
    void forget_before(uint16_t number);

private:
    struct entry {
        std::optional<uint16_t> period;
        precoder weights;
    };

    int d_period, d_first_column, d_band;
    std::vector<complex> d_waves; // each tap's response over the band
    std::vector<complex> d_duals; // and what finds that tap, by least squares
    row_pair d_rows;
    std::vector<entry> d_entries;
};

} // namespace gr::ldpcl
