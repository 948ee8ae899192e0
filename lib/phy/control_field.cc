// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/control_field.h"

#include "base/vectors.h"
#include "code/stored_codes.h"

#include <Eigen/Core>
#include <boost/crc.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr int control_iterations = 25; // so short a code gains nothing from more

constexpr size_t crc_bits = 16;

//! Without a branch, which a codeword's bits would make a guess.
float sign_of(uint8_t bit) { return static_cast<float>(1 - 2 * bit); }

//! Calls \p visit with each field and its width, in the order in which they are sent.
template <typename Control, typename Visit>
void each_field(int waveform, Control& what, Visit visit)
{
    const bool first = waveform == 1, lean = waveform >= slot_layout::for_turns;
    visit(what.version, 3);
    visit(what.words.preset, first ? 5 : 6);
    visit(what.words.split, first ? 8 : 10);
    visit(what.delay, lean ? 4 : 10);
    visit(what.words.checksum, 12);
    visit(what.holds, 2);
    visit(what.number, 16);
    if (first)
        return;
    visit(what.who, 2);
    visit(what.blocks,
          lean            ? slot_layout::most_lean_blocks
          : waveform == 2 ? slot_layout::most_blocks
                          : 3);
    visit(what.report, std::array{ 32, 40, 41, 44 }.at(waveform - 2)); // what is left
}

//! The link's D is a power of two, and goes as its logarithm.
control as_sent(control what, const slot_layout& layout)
{
    if (what.version == 0)
        what.version = layout.waveform;
    if (layout.is_lean())
        what.delay = what.delay > 0 ? __builtin_ctz(what.delay) : 0;
    return what;
}

} // namespace

void tame(span<complex> values, span<float> powers)
{
    constexpr float wild = 8; // Rayleigh fading passes it in one resource element of 256
    const size_t count = values.size();
    complex* const each = values.data();
    float *const first = powers.first(count).data(), *const end = first + count,
                 *const middle = first + count / 2;
    std::transform(each, each + count, first, power_of);
    // Mostly none is wild, which shows without the median.
    const float most = *std::max_element(first, end);
    if (std::count_if(first, end, [=](float one) { return wild * one < most; }) <=
        middle - first)
        return;
    std::nth_element(first, middle, end);
    const float limit = wild * *middle + 1e-30f;
    for (size_t i = 0; i < count; i++)
        if (const float power = power_of(each[i]); power > limit)
            each[i] *= limit / power;
}

control_field::control_field(const slot_layout& layout)
    : d_layout(layout),
      d_code(stored_code(
          std::array{ "120-72", "260-117", "200-120", "260-117", "200-120" }.at(
              layout.waveform - 1))),
      d_encoder(impl(*d_code)),
      d_decoder(binary_decoder::make(impl(*d_code).matrix(),
                                     { algorithm::min_sum, control_iterations })),
      d_bits(d_code->k()),
      d_word(d_code->n()),
      d_llr(d_code->n()),
      d_powers(d_code->n() / 2),
      d_values(d_powers.size()),
      d_weights(d_powers.size())
{
}

uint16_t control_field::crc() const
{
    boost::crc_ccitt_type sum;
    const size_t count = d_bits.size() - crc_bits;
    for (size_t first = 0; first < count; first += 8) {
        uint8_t byte = 0;
        for (size_t i = first; i < std::min(first + 8, count); i++)
            byte |= d_bits[i] << (i - first);
        sum.process_byte(byte);
    }
    return sum.checksum();
}

void control_field::write(const control& what, grid& slot)
{
    auto bit = d_bits.begin();
    const auto put = [&](auto value, size_t width) {
        for (size_t i = 0; i < width; i++)
            *bit++ = static_cast<uint64_t>(value) >> i & 1;
    };
    const control whole = as_sent(what, d_layout);
    each_field(d_layout.waveform, whole, put);
    put(crc(), crc_bits);
    d_encoder.encode(d_bits.data(), d_word.data());

    const pilot_set& place = d_layout.pilot_sets[d_layout.pilot_set_of(what.who)];
    const complex* value = place.values.data();
    for (size_t tile = 0; tile < d_layout.elements(); tile += d_layout.tile_elements()) {
        complex* const elements = &slot[tile];
        const uint32_t* const pilots = place.pilots.data();
        const size_t first = place.training_elements, count = place.control_elements;
        for (size_t i = 0, end = place.pilots.size(); i < end; i++)
            copy_whole(value[i], elements[pilots[i]]);
        const auto* const parts = reinterpret_cast<const float*>(value + first);
        std::transform(parts,
                       parts + 2 * count,
                       d_word.data(),
                       reinterpret_cast<float*>(d_values.data()),
                       [](float part, uint8_t bit) { return part * sign_of(bit); });
        for (size_t i = 0; i < count; i++)
            copy_whole(d_values[i], elements[pilots[first + i]]);
        value += place.pilots.size();
    }
}

void control_field::assume(const control& expected)
{
    auto llr = d_llr.begin();
    each_field(d_layout.waveform, expected, [&](const auto& field, size_t width) {
        const void* const which = &field;
        const bool changes = which == &expected.holds || which == &expected.blocks ||
                             which == &expected.report;
        constexpr float certain = 20; // an LLR that no check overturns
        for (size_t i = 0; i < width; i++, llr++)
            if (!changes)
                *llr = (static_cast<uint64_t>(field) >> i & 1) != 0 ? -certain : certain;
    });
}

std::optional<control> control_field::read(int pilot_set,
                                           const grid& heard,
                                           span<const complex> weights,
                                           const control* expected)
{
    const ldpcl::pilot_set& place = d_layout.pilot_sets[pilot_set];
    const size_t first = place.training_elements, count = place.control_elements;
    gather_elements(heard, span(place.pilots).subspan(first, count), d_values);
    tame(d_values, d_powers);
    gather_elements(weights, span(place.columns).subspan(first, count), d_weights);
    multiply_conjugate(d_values, d_weights, 1, d_values);
    Eigen::Map<Eigen::ArrayXf> llr(d_llr.data(), static_cast<Eigen::Index>(d_llr.size()));
    const auto parts_of = [&](const complex* values) {
        return Eigen::Map<const Eigen::ArrayXf>(reinterpret_cast<const float*>(values),
                                                llr.size());
    };
    llr = parts_of(d_values.data()) * parts_of(&place.values[first]);
    const float total = llr.abs().sum() + 1e-30f;
    // The noise is not known yet. These are the mean LLRs at the code's threshold.
    constexpr float unaided = 4, aided = 2.5f;
    const float scale = (expected != nullptr ? aided : unaided) *
                        static_cast<float>(d_llr.size()) / total;
    llr *= scale;
    if (expected != nullptr)
        assume(as_sent(*expected, d_layout));
    d_decoder->decode(1, *this);

    control what;
    uint16_t check = 0;
    auto bit = d_bits.begin();
    const auto get = [&](auto& field, size_t width) {
        uint64_t value = 0;
        for (size_t i = 0; i < width; i++)
            value |= uint64_t{ *bit++ } << i;
        field = static_cast<std::remove_reference_t<decltype(field)>>(value);
    };
    each_field(d_layout.waveform, what, get);
    get(check, crc_bits);
    if (d_layout.waveform == 1) {
        what.who = static_cast<sender>(pilot_set);
        what.blocks = what.holds == content::word ? 1 : 0;
    }
    if (d_layout.is_lean())
        what.delay = 1 << what.delay;
    const bool sound = d_converged && check == crc() && what.who < sender_count &&
                       d_layout.pilot_set_of(what.who) == pilot_set;
    return sound ? std::optional(what) : std::nullopt;
}

const float* control_field::llr(size_t /*block*/, float* /*scratch*/)
{
    return d_llr.data();
}

void control_field::finish(size_t /*block*/, const uint8_t* bits, decode_status status)
{
    std::copy_n(bits, d_bits.size(), d_bits.begin());
    d_converged = status.converged;
}

} // namespace gr::ldpcl
