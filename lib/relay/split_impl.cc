// SPDX-License-Identifier: GPL-3.0-or-later
#include "relay/split_impl.h"

#include "base/require.h"

#include <algorithm>
#include <charconv>
#include <numeric>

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

split_impl::split_impl(codebook::sptr book, std::string name)
    : d_book(std::move(book)), d_name(std::move(name)), d_resolution(d_book)
{
    double share = 0.5;
    int modulus = 0;
    if (d_name == "subset" || read_setting(d_name, "subset:", share))
        split_by_subset(share);
    else if (read_setting(d_name, "coset:", modulus))
        split_by_cosets(modulus);
    else
        require(d_name == "whole",
                "there is no split '{}'; choose subset, subset:SHARE, coset:Q or whole",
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

void split_impl::split_by_cosets(int modulus)
{
    const codebook_impl& book = impl(*d_book);
    d_kind = kind::coset;
    d_modulus = require_within("a coset split's L(r)", modulus, 2, 256);
    require(book.allows_cosets(modulus),
            "the coset split's L(r) = {} does not divide every L of this codebook, or "
            "with trellis shaping is not below L",
            modulus);

    signal_model resolution = without_priors(book.model());
    signal_model vestigial = resolution;
    vestigial.step = modulus;
    vestigial.gaussian = book.options().centred;
    vestigial.direct = std::make_shared<signal_model>(book.model());
    if (book.options().centred && modulus % 2 == 0)
        for (const int32_t weight : book.lattice().weights())
            resolution.edges.push_back(static_cast<float>(modulus * weight) / 2);
    finish(std::move(resolution), std::move(vestigial));
}

void split_impl::finish(signal_model resolution, signal_model vestigial)
{
    resolver words(*this);
    const auto draw = impl(*d_book).typical_points();
    resolution.normalise([&](uint64_t index, int32_t* u) {
        draw(index, u);
        words.resolve(u, u);
    });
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
}

void resolver::resolve(const int32_t* point, int32_t* word)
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
    d_maker.complete(word);
    if (d_split.type() == split_impl::kind::coset)
        d_maker.reduce(word, d_split.modulus());
    else
        d_mapper->shape(word);
}

void add_points(
    const int32_t* a, int32_t sign, const int32_t* b, int32_t* out, size_t count)
{
    for (size_t i = 0; i < count; i++) // unsigned, so that wild input wraps without harm
        out[i] = static_cast<int32_t>(a[i] + static_cast<uint32_t>(sign) * b[i]);
}

} // namespace gr::ldpcl
