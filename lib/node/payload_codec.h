// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/span.h"
#include "lattice/codebook_impl.h"
#include "mac/mac_plan.h"
#include "phy/control_field.h"

namespace gr::ldpcl {

//! Turns payloads into the words of an MCS table's codebooks, and points back into
//! payloads.
class payload_codec
{
public:
    explicit payload_codec(const mac_plan& plan);

    //! How a control field names an entry of the table.
    word_id id_of(const mcs_entry& entry) const
    {
        return d_ids.at(&entry - d_table->data());
    }

    //! Zeros, to be filled for encode().
    span<uint8_t> blank(const codebook& book);
    void encode(const codebook& book, span<int32_t> point);
    void encode(const codebook& book, span<int32_t> point, span<float> word);

    //! Valid until the next call; empty for a codebook that is not in the table.
    span<uint8_t> payload_of(const codebook& book, span<const int32_t> point);

private:
    mapper* mapper_of(const codebook& book) const;

    std::shared_ptr<const mcs_table> d_table;
    std::vector<word_id> d_ids;
    std::vector<std::pair<const codebook*, std::unique_ptr<mapper>>> d_mappers;
    std::vector<uint8_t> d_payload, d_digits;
};

} // namespace gr::ldpcl
