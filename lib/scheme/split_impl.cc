// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme/split_impl.h"

#include "base/require.h"
#include "lattice/kernels.h"
#include "scheme/transport.h"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

namespace gr::ldpcl {
namespace {

//! Reads the number in "prefix:number".
template <typename T>
bool read_setting(std::string_view name, std::string_view prefix, T& value)
{
    if (name.substr(0, prefix.size()) != prefix)
        return false;
    const char* end = name.data() + name.size();
    const auto [stop, error] = std::from_chars(name.data() + prefix.size(), end, value);
    return error == std::errc() && stop == end;
}

signal_model without_priors(const signal_model& whole)
{
    signal_model part = whole;
    part.gaussian = false;
    part.edges.clear();
    return part;
}

} // namespace

split::sptr split::make(const codebook::sptr& book, const std::string& name)
{
    return std::make_shared<split_impl>(require_given("the codebook", book), name);
}

std::vector<std::string> split::suited(const codebook::sptr& book)
{
    const codebook_impl& inside = impl(*require_given("the codebook", book));
    std::vector<std::string> names;
    for (const int q : { 2, 4, 8 })
        if (inside.allows_cosets(q))
            names.push_back(fmt::format("coset:{}", q));
    // Only a word of fewer bits than the whole is worth shaping.
    for (const int q : shaped_moduli)
        if (inside.allows_cosets(q) && std::log2(q) + least_vestigial_bits < book->rate())
            names.push_back(fmt::format("shaped:{}", q));
    names.emplace_back("whole");
    return names;
}

split_impl::split_impl(codebook::sptr book, std::string name, size_t symbols)
    : d_book(std::move(book)),
      d_name(std::move(name)),
      d_symbols(symbols),
      d_resolution(d_book)
{
    double share = 0.5;
    int modulus = 0;
    if (d_name == "subset" || read_setting(d_name, "subset:", share))
        split_by_subset(share);
    else if (read_setting(d_name, "coset:", modulus))
        split_by_cosets(modulus);
    else if (read_setting(d_name, "shaped:", modulus))
        split_by_shaped_cosets(modulus);
    else
        require(d_name == "whole",
                "there is no split '{}'; choose subset, subset:SHARE, coset:Q, shaped:Q "
                "or whole",
                d_name);
}

void split_impl::split_by_subset(double share)
{
    require(share > 0 && share < 1,
            "a subset's share must lie between 0 and 1, not {}",
            share);
    const codebook_impl& book = impl(*d_book);
    const size_t n = book.n();
    d_kind = kind::subset;
    std::vector<size_t> order(n);
    std::iota(order.begin(), order.end(), 0);
    random_bits(0).shuffle(order);
    d_chosen.assign(n, false);
    for (long i = 0; i < std::lround(share * static_cast<double>(n)); i++)
        d_chosen[order[i]] = true;

    // Each word's information coordinates are zero where the other holds the digit,
    // unless shaping has moved them by a whole period.
    signal_model resolution = without_priors(book.model());
    resolution.known.assign(n, 0);
    signal_model vestigial = resolution;
    vestigial.gaussian = book.model().gaussian;
    for (size_t i = 0; i < n; i++)
        if (book.lattice().depth(i) == 0)
            (d_chosen[i] ? vestigial : resolution).known[i] =
                book.is_box() ? signal_model::known_zero
                              : static_cast<float>(book.sides()[i]);
    finish(std::move(resolution), std::move(vestigial));
}

signal_model coarse_model(const codebook_impl& book, int modulus)
{
    signal_model coarse = without_priors(book.model());
    coarse.vestigial = true;
    coarse.step = modulus;
    coarse.gaussian = book.options().centred;
    return coarse;
}

signal_model split_impl::coarser(int modulus)
{
    const codebook_impl& book = impl(*d_book);
    d_modulus = require_within("a coset split's L(r)", modulus, 2, 256);
    require(book.allows_cosets(modulus),
            "the coset split's L(r) = {} does not divide every L of this codebook, or "
            "with trellis shaping is not below L",
            modulus);

    signal_model vestigial = coarse_model(book, modulus);
    vestigial.direct = std::make_shared<signal_model>(book.model());
    return vestigial;
}

void split_impl::split_by_shaped_cosets(int modulus)
{
    d_kind = kind::shaped;
    signal_model vestigial = coarser(modulus);
    const int odd = modulus / (modulus & -modulus);
    require(
        odd <= 3 && modulus <= 32,
        "a shaped split's Q must be a power of two or three times one, up to 32, not {}",
        modulus);
    d_transport = transport_for(impl(*d_book), modulus);
    vestigial.make_word_reader =
        [cosets = vestigial.lattice, modulus, transport = d_transport] {
            return [reader = std::make_shared<coset_mapper>(cosets, modulus, transport)](
                       const int32_t* word, int32_t* point) {
                reader->to_point(word, point);
            };
        };
    finish(d_transport->model(), std::move(vestigial));
}

void split_impl::split_by_cosets(int modulus)
{
    const codebook_impl& book = impl(*d_book);
    d_kind = kind::coset;
    signal_model vestigial = coarser(modulus), resolution = without_priors(book.model());
    if (book.options().centred && modulus % 2 == 0)
        for (const int32_t weight : book.lattice().weights())
            resolution.edges.push_back(static_cast<float>(modulus * weight) / 2);
    finish(std::move(resolution), std::move(vestigial));
}

void split_impl::finish(signal_model resolution, signal_model vestigial)
{
    resolver words(*this);
    const auto draw = impl(*d_book).typical_points();
    resolution.normalise(
        [&](uint64_t index, int32_t* u) {
            draw(index, u);
            words.resolve(u, u);
        },
        d_symbols);
    vestigial.vestigial = true;
    d_resolution = make_signal_set(std::move(resolution));
    d_vestigial = make_signal_set(std::move(vestigial));
}

void split_impl::resolve(const int32_t* points, int32_t* words, size_t blocks) const
{
    resolver each(*this);
    for (size_t at = 0; at < blocks * d_book->n(); at += d_book->n())
        each.resolve(points + at, words + at);
}

resolver::resolver(const split& split)
    : d_split(impl(split)),
      d_mapper(impl(*split.book()).make_mapper()),
      d_maker(impl(*split.book()).lattice()),
      d_digits(split.book()->n())
{
    for (const bool chosen : d_split.chosen())
        d_mask.push_back(chosen ? 0xff : 0);
    if (d_split.transport())
        d_transport.emplace(
            split.book()->model().lattice, d_split.modulus(), d_split.transport());
}

void resolver::represent(const int32_t* word, int32_t* point)
{
    if (d_transport)
        d_transport->to_point(word, point);
    else if (word != point)
        std::copy_n(word, d_digits.size(), point);
}

void resolver::resolve(const int32_t* point, int32_t* word)
{
    if (d_split.type() == split_impl::kind::subset) // which goes by the digits alone
        return resolve_sound(point, word);
    if (word != point)
        std::copy_n(point, d_digits.size(), word);
    d_maker.complete(word);
    resolve_sound(word, word);
}

void resolver::resolve_sound(const int32_t* point, int32_t* word)
{
    if (d_split.type() == split_impl::kind::subset) {
        d_mapper->index(point, d_digits.data());
        std::transform(d_digits.begin(),
                       d_digits.end(),
                       d_mask.begin(),
                       d_digits.begin(),
                       std::bit_and<>());
        d_mapper->shaped_point(d_digits.data(), word);
        return;
    }
    if (word != point)
        std::copy_n(point, d_digits.size(), word);
    if (d_transport)
        d_transport->to_word(word, word);
    else if (d_split.type() == split_impl::kind::coset)
        d_maker.reduce(word, d_split.modulus());
    else
        d_mapper->shape(word);
}

void add_points(
    const int32_t* a, int32_t sign, const int32_t* b, int32_t* out, size_t count)
{
    kernels().add_multiple(a, sign, b, out, count);
}

} // namespace gr::ldpcl
