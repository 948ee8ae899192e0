/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scheme/coset_mapper.h"

#include "base/require.h"
#include "lattice/kernels.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>

namespace gr::ldpcl {
namespace {

constexpr size_t group = 29; // ternary digits, which take 46 bits: 0.08% too many

constexpr size_t fives = 5;
//! The ternary digits of each number, the lowest first.
constexpr auto five_thirds = [] {
    std::array<std::array<uint8_t, fives>, 243> all{};
    for (size_t number = 0; number < all.size(); number++)
        for (size_t i = 0, rest = number; i < fives; i++, rest /= 3)
            all[number][i] = rest % 3;
    return all;
}();

size_t bits_of_thirds(size_t count)
{
    return static_cast<size_t>(std::ceil(static_cast<double>(count) * std::log2(3.0)));
}

} // namespace

codebook::sptr transport_for(const codebook_impl& book, int q)
{
    const size_t n = book.n(), needed = coset_mapper::bits(n, q);
    for (int halves = 2; n == 1000 && halves <= 10; halves++)
        if (halves * n / 2 + n / 10 >= needed)
            if (auto preset = kept_preset(fmt::format("rate-{:.1f}", halves / 2.0));
                static_cast<size_t>(preset->bits()) >= needed)
                return preset;

    const bool steady = n == 5000 || n == 20000 || n == 48000;
    const std::vector<code::sptr> codes =
        steady ? kept_preset(fmt::format("steady-{}", n))->codes() : book.codes();
    codebook_options options{ {}, shaping::trellis };
    options.upper_code = codes.size() > 1 ? codes[1] : nullptr;
    const int period = 1 << codes.size();
    for (int side = std::max(q / period, 1) * period; side <= 128; side += period) {
        options.sizes = { side };
        if (auto made = codebook::make(codes[0], options);
            static_cast<size_t>(made->bits()) >= needed)
            return made;
    }
    refuse("no shaped codebook of length {} can carry cosets modulo {}", n, q);
}

size_t coset_mapper::bits(size_t n, int q)
{
    const size_t thirds = n / group * bits_of_thirds(group) + bits_of_thirds(n % group);
    return n * __builtin_ctz(q) + (q % 3 == 0 ? thirds : 0);
}

coset_mapper::coset_mapper(std::shared_ptr<const lattice> cosets,
                           int q,
                           codebook::sptr transport)
    : d_lattice(std::move(cosets)),
      d_q(q),
      d_twos(q & -q),
      d_transport(std::move(transport)),
      d_mapper(impl(*d_transport).make_mapper()),
      d_maker(*d_lattice),
      d_packer(std::vector<int32_t>(d_lattice->n(), d_twos)),
      d_sizes(d_lattice->n(), q),
      d_point(d_lattice->n()),
      d_digits(d_lattice->n()),
      d_carried(d_lattice->n()),
      d_payload(impl(*d_transport).packer().buffer_size())
{
}

// A coset has one point with every coordinate in [0, q * weight), and that point is its
// digits times the weights, with the parity bits that follow from them.
void coset_mapper::to_word(const int32_t* point, int32_t* word)
{
    const size_t n = d_lattice->n();
    const int32_t* const weights = d_lattice->weights().data();
    int32_t* const u = d_point.data();
    const auto move = [&](const int32_t* from, uint32_t sign) { // wild input wraps
        for (size_t i = 0; i < n; i++)
            u[i] = static_cast<int32_t>(from[i] + sign * (d_q * weights[i] / 2));
    };
    move(point, -1);
    d_maker.reduce(u, d_q);
    move(u, 1);
    kernels().digits(u, weights, d_sizes.data(), d_digits.data(), n);

    const auto mask = static_cast<uint8_t>(d_twos - 1);
    std::transform(d_digits.begin(),
                   d_digits.end(),
                   d_carried.begin(),
                   [mask](uint8_t digit) { return digit & mask; });
    std::fill(d_payload.begin(), d_payload.end(), 0);
    d_packer.to_payload(d_carried.data(), d_payload.data());
    if (d_q != d_twos)
        pack_thirds();
    impl(*d_transport).packer().to_digits(d_payload.data(), d_carried.data());
    d_mapper->shaped_point(d_carried.data(), word);
}

void coset_mapper::to_point(const int32_t* word, int32_t* point)
{
    d_mapper->index(word, d_carried.data());
    impl(*d_transport).packer().to_payload(d_carried.data(), d_payload.data());
    d_packer.to_digits(d_payload.data(), d_digits.data());
    if (d_q != d_twos)
        unpack_thirds();
    kernels().place(d_digits.data(), d_lattice->weights().data(), point, d_lattice->n());
    d_maker.complete(point);
}

// Each group of digits / d_twos is one number, the first digit lowest. They follow the
// other bits.
void coset_mapper::pack_thirds()
{
    const int shift = __builtin_ctz(d_twos);
    size_t at = d_packer.bits();
    for (size_t first = 0; first < d_digits.size(); first += group) {
        const size_t count = std::min(group, d_digits.size() - first);
        uint64_t number = 0;
        for (size_t i = count; i-- > 0;)
            number = 3 * number + (d_digits[first + i] >> shift);
        uint8_t* const bytes = &d_payload[at / 8];
        boost::endian::store_little_u64(bytes, bytes[0] | number << at % 8);
        at += bits_of_thirds(count);
    }
}

void coset_mapper::unpack_thirds()
{
    const int twos = d_twos;
    size_t at = d_packer.bits();
    for (size_t first = 0; first < d_digits.size(); first += group) {
        const size_t count = std::min(group, d_digits.size() - first),
                     width = bits_of_thirds(count);
        uint64_t number = boost::endian::load_little_u64(&d_payload[at / 8]) >> at % 8 &
                          ((uint64_t{ 1 } << width) - 1);
        // Five at a time, as each division waits for the last.
        uint8_t* const digits = &d_digits[first];
        for (size_t i = 0; i < count; i += fives, number /= five_thirds.size()) {
            const std::array<uint8_t, fives>& thirds =
                five_thirds[number % five_thirds.size()];
            for (size_t j = 0; j < std::min(fives, count - i); j++)
                digits[i + j] += thirds[j] * twos;
        }
        at += width;
    }
}

} // namespace gr::ldpcl
