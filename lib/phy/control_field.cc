// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/control_field.h"

#include "code/stored_codes.h"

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
    const bool first = waveform == 1;
    visit(what.version, 3);
    visit(what.words.preset, first ? 5 : 6);
    visit(what.words.split, first ? 8 : 10);
    visit(what.delay, 10);
    visit(what.words.checksum, 12);
    visit(what.holds, 2);
    visit(what.number, 16);
    if (first)
        return;
    visit(what.who, 2);
    visit(what.blocks, waveform == 2 ? slot_layout::most_blocks : 3);
    visit(what.report, waveform == 2 ? 32 : 40);
}

} // namespace

float wild_power(span<float> powers)
{
    const auto middle = powers.begin() + static_cast<ptrdiff_t>(powers.size() / 2);
    std::nth_element(powers.begin(), middle, powers.end());
    constexpr float wild = 8; // Rayleigh fading passes it in one resource element of 256
    return wild * *middle + 1e-30f;
}

control_field::control_field(const slot_layout& layout)
    : d_layout(layout),
      d_code(stored_code(
          std::array{ "120-72", "260-117", "200-120" }.at(layout.waveform - 1))),
      d_encoder(impl(*d_code)),
      d_decoder(binary_decoder::make(impl(*d_code).matrix(),
                                     { algorithm::min_sum, control_iterations })),
      d_bits(d_code->k()),
      d_word(d_code->n()),
      d_llr(d_code->n()),
      d_powers(d_code->n() / 2)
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
    control whole = what;
    whole.version = d_layout.waveform;
    each_field(d_layout.waveform, whole, put);
    put(crc(), crc_bits);
    d_encoder.encode(d_bits.data(), d_word.data());

    const pilot_set& place = d_layout.pilot_sets[d_layout.pilot_set_of(what.who)];
    const complex* value = place.values.data();
    for (size_t tile = 0; tile < d_layout.elements(); tile += d_layout.tile_elements()) {
        for (const uint32_t element : place.pilots)
            slot[tile + element] = *value++;
        for (size_t i = 0; i < place.control_elements; i++) {
            complex& element = slot[tile + place.pilots[place.training_elements + i]];
            element = { element.real() * sign_of(d_word[2 * i]),
                        element.imag() * sign_of(d_word[2 * i + 1]) };
        }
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
    const uint32_t* const elements = &place.pilots[place.training_elements];
    for (size_t i = 0; i < place.control_elements; i++)
        d_powers[i] = power_of(heard[elements[i]]);
    const float wild = wild_power(d_powers);
    float total = 1e-30f;
    for (size_t i = 0; i < place.control_elements; i++) {
        const complex value = heard[elements[i]],
                      signs = place.values[place.training_elements + i];
        const complex matched =
            times(value, std::conj(weights[elements[i] % d_layout.fft_size])) *
            (power_of(value) > wild ? wild / power_of(value) : 1.0f);
        d_llr[2 * i] = matched.real() * signs.real();
        d_llr[2 * i + 1] = matched.imag() * signs.imag();
        total += std::abs(d_llr[2 * i]) + std::abs(d_llr[2 * i + 1]);
    }
    // The noise is not known yet. These are the mean LLRs at the code's threshold.
    constexpr float unaided = 4, aided = 2.5f;
    for (float& value : d_llr)
        value = value / total * (expected != nullptr ? aided : unaided) *
                static_cast<float>(d_llr.size());
    if (expected != nullptr)
        assume(*expected);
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
