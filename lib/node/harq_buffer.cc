// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/harq_buffer.h"

#include "base/coset_gain.h"

#include <algorithm>
#include <utility>

namespace gr::ldpcl {

harq_buffer::harq_buffer(const mac_plan& plan) : d_table(plan.table), d_codec(plan)
{
    constexpr int round_trips = 5; // for planes that need planes, several times over
    d_patience = round_trips * (round_trip_delays * plan.delay + link_period);
    const size_t n = plan.lowest().words->book()->n();
    for (const mcs_entry& mcs : *d_table) {
        if (d_books.empty() || &d_books.back().book() != mcs.words->book().get())
            d_books.emplace_back(mcs.words->book());
        d_resolvers.emplace_back(*mcs.words);
    }
    d_kept.resize(most_samples / n);
    d_point.resize(n);
}

coset_planes& harq_buffer::planes_of(const mcs_entry& mcs)
{
    return *std::find_if(d_books.begin(), d_books.end(), [&](const coset_planes& one) {
        return &one.book() == mcs.words->book().get();
    });
}

// The first that will do, so that memory is touched only as far as it is needed.
harq_buffer::kept_block* harq_buffer::make_room(block_place place)
{
    kept_block* free = nullptr;
    for (kept_block& one : d_kept) {
        if (one.place == place ||
            static_cast<uint16_t>(place.slot - one.place.slot) > d_patience)
            one.mcs = nullptr;
        if (free == nullptr && one.mcs == nullptr)
            free = &one;
    }
    return free;
}

std::optional<coset_request> harq_buffer::keep(block_place place,
                                               const split::sptr& words,
                                               const std::optional<received_word>& look,
                                               span<const int32_t> relayed)
{
    // Of a word that was not heard: MMSE scaling then leaves only the codebook's own
    // extent.
    constexpr float unheard = 1e4f;
    const auto mcs =
        std::find_if(d_table->begin(), d_table->end(), [&](const mcs_entry& one) {
            return one.words == words;
        });
    if (mcs == d_table->end())
        return std::nullopt;
    const int modulus = relayed.empty() ? 1 : mcs->modulus;
    const bool is_heard = look && look->snr() > 1 / unheard;
    const float variance = is_heard ? 1 / look->snr() : unheard;
    const coset_request request{ planes_needed(1 / variance, mcs->whole_db, modulus),
                                 modulus > 1 };
    if (request.planes > coset_request::most_planes ||
        !is_worth_cosets(static_cast<double>(request.bytes(*mcs)), mcs->bytes()))
        return std::nullopt;
    kept_block* const kept = make_room(place);
    if (kept == nullptr)
        return std::nullopt;
    kept->place = place;
    kept->mcs = &*mcs;
    kept->modulus = modulus;
    kept->variance = variance;
    kept->samples.assign(d_point.size(), 0);
    for (size_t i = 0; is_heard && i < d_point.size(); i++)
        kept->samples[i] = look->samples[i] / look->gain;
    kept->relayed.assign(relayed.data(),
                         relayed.data() + (modulus > 1 ? d_point.size() : 0));
    kept->planes.clear();
    return request;
}

void harq_buffer::write_planes(const mcs_entry& mcs,
                               span<const uint8_t> payload,
                               coset_request request,
                               span<uint8_t> planes)
{
    const codebook& book = *mcs.words->book();
    std::copy(payload.begin(),
              payload.end(),
              d_codec.blank(book).first(payload.size()).begin());
    d_codec.encode(book, d_point);
    planes_of(mcs).write(d_point, request.modulus(mcs), planes);
}

coset_codec::outcome harq_buffer::take(const coset_piece& piece)
{
    const auto kept =
        std::find_if(d_kept.begin(), d_kept.end(), [&](const kept_block& one) {
            return one.mcs != nullptr && one.place == piece.place;
        });
    const size_t size = piece.request.bytes(d_table->front()),
                 end = piece.offset + piece.bytes.size();
    if (kept != d_kept.end() && piece.offset == 0) // it may be the second try
        kept->planes.clear();
    const bool fits = kept != d_kept.end() && kept->planes.size() == piece.offset &&
                      end <= size && piece.request.modulus(*kept->mcs) == kept->modulus;
    if (fits)
        kept->planes.insert(kept->planes.end(),
                            piece.bytes.data(),
                            piece.bytes.data() + piece.bytes.size());
    if (!fits || end < size)
        return { end < size };
    const mcs_entry& mcs = *std::exchange(kept->mcs, nullptr);
    if (kept->modulus > 1)
        d_resolvers[&mcs - d_table->data()].represent(kept->relayed.data(),
                                                      d_point.data());
    if (!planes_of(mcs).decode({ kept->samples.data(), 1, kept->variance },
                               kept->modulus,
                               kept->planes,
                               d_point))
        return {};
    return { false, &mcs, d_codec.payload_of(*mcs.words->book(), d_point) };
}

} // namespace gr::ldpcl
