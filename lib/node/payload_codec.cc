// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/payload_codec.h"

#include "node/codec_table.h"

namespace gr::ldpcl {

payload_codec::payload_codec(const mac_plan& plan)
    : d_table(plan.table),
      d_payload(impl(*d_table->back().words->book()).packer().buffer_size()),
      d_digits(d_table->back().words->book()->n())
{
    for (const mcs_entry& entry : *d_table) {
        d_ids.push_back(identify(*entry.words, 2, plan.table_mark));
        if (const codebook& book = *entry.words->book(); mapper_of(book) == nullptr)
            d_mappers.emplace_back(&book, impl(book).make_mapper());
    }
}

mapper* payload_codec::mapper_of(const codebook& book) const
{
    for (const auto& [known, map] : d_mappers)
        if (known == &book)
            return map.get();
    return nullptr;
}

span<uint8_t> payload_codec::blank(const codebook& book)
{
    std::fill(d_payload.begin(), d_payload.end(), 0);
    return span(d_payload).first(book.bits() / 8);
}

void payload_codec::encode(const codebook& book, span<int32_t> point)
{
    impl(book).packer().to_digits(d_payload.data(), d_digits.data());
    mapper_of(book)->shaped_point(d_digits.data(), point.first(book.n()).data());
}

void payload_codec::encode(const codebook& book, span<int32_t> point, span<float> word)
{
    encode(book, point);
    book.modulate(point.data(), word.first(book.n()).data(), 1);
}

span<uint8_t> payload_codec::payload_of(const codebook& book, span<const int32_t> point)
{
    mapper* const map = mapper_of(book);
    if (map == nullptr)
        return {};
    map->index(point.first(book.n()).data(), d_digits.data());
    impl(book).packer().to_payload(d_digits.data(), d_payload.data());
    return span(d_payload).first(book.bits() / 8);
}

} // namespace gr::ldpcl
