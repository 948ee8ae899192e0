// SPDX-License-Identifier: GPL-3.0-or-later
#include "node/codec_table.h"

#include "mac/tdd_report.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::ldpcl {
namespace {

using kind = split_impl::kind;
// A kind's place here is its number in waveform 2.
constexpr std::array<kind, 4> kinds = {
    kind::whole, kind::subset, kind::coset, kind::shaped
};

constexpr size_t most_entries = 128; // the MCS table with all of its splits

const char* const other_table =
    "the sender's MCS table differs from this node's: give all nodes the same";

//! The splits that a field may stand for; the checksum decides.
std::vector<std::string> splits_named(uint16_t field, int waveform)
{
    const auto with = [](const char* name, int q) {
        return fmt::format("{}:{}", name, q);
    };
    if (waveform == 1 && field > 1)
        return { with("coset", field), with("shaped", field) };
    const int q = (field & 255) + 1;
    const std::array<std::string, 4> all = {
        "whole", "subset", with("coset", q), with("shaped", q)
    };
    return { all[waveform == 1 ? field : field >> 8] };
}

split::sptr matching_split(const codebook::sptr& book, const word_id& id, int waveform)
{
    for (const std::string& name : splits_named(id.split, waveform)) {
        try {
            if (auto found = split::make(book, name);
                identify(*found, waveform).checksum == id.checksum)
                return found;
        } catch (const std::invalid_argument&) { // not a split of this codebook
            continue;
        }
    }
    return nullptr;
}

} // namespace

word_id identify(const split& words, int waveform, uint16_t table_mark)
{
    const split_impl& inside = impl(words);
    const std::vector<std::string> names = codebook::presets();
    const auto place = std::find(names.begin(), names.end(), words.book()->name());
    const auto chosen = std::count(inside.chosen().begin(), inside.chosen().end(), true);
    const auto number =
        std::find(kinds.begin(), kinds.end(), inside.type()) - kinds.begin();
    const int q = inside.modulus();
    word_id id;
    id.preset = place == names.end() ? 0 : place - names.begin() + 1;
    if (waveform == 1)
        id.split = q > 0 ? std::min(q, 255) : number;
    else
        id.split = number << 8 | std::max(q - 1, 0);
    id.checksum = (words.book()->checksum() + chosen +
                   (inside.transport() ? word_id::checksums / 2 : 0) + table_mark) %
                  word_id::checksums;
    return id;
}

codec_table::codec_table(const radio_plan& plan, size_t workers, const codec_use& use)
    : d_plan(plan), d_workers(workers), d_use(use), d_own(codec_for(plan.split))
{
    d_entries.reserve(most_entries);
    for (const int waveform : { 1, 2 })
        d_entries.push_back({ waveform, identify(*plan.split, waveform), d_own, "" });
    d_prepared = d_entries.size();
}

std::shared_ptr<split_codec> codec_table::codec_for(const split::sptr& words) const
{
    const bool has_harq = d_plan.waveform == slot_layout::for_turns;
    auto codec = std::make_shared<split_codec>(
        words, has_harq ? decoding_effort::hasty : decoding_effort::real_time);
    if (has_harq)
        codec->keep_whole_words();
    codec->prepare(d_workers, d_use);
    return codec;
}

codec_table::entry codec_table::look_up(const word_id& id, int waveform) const
{
    entry found{ waveform, id, nullptr, "" };
    const word_id own = identify(*d_plan.split, waveform);
    // A preset composed by hand has no name, but the same checksum.
    if (id.preset == own.preset || id.preset == 0 || own.preset == 0) {
        if (id.split == own.split && id.checksum == own.checksum)
            found.codec = d_own;
        else if (const auto other = matching_split(d_plan.book, id, waveform))
            found.codec = codec_for(other);
    }
    if (found.codec)
        return found;
    if (id.preset == own.preset) {
        found.mismatch = "the sender uses another codebook, or another subset";
        return found;
    }
    const std::vector<std::string> names = codebook::presets();
    const bool named = id.preset > 0 && id.preset <= names.size();
    const std::string name = named            ? names[id.preset - 1]
                             : id.preset == 0 ? "custom"
                                              : "unknown here";

    if (const auto book = named ? codebook::preset(name) : nullptr;
        book && book->n() == d_plan.book->n())
        if (const auto other = matching_split(book, id, waveform))
            found.codec = codec_for(other);
    if (!found.codec)
        found.mismatch = differing("preset", name, d_plan.book->name());
    return found;
}

bool codec_table::is_foreign(const split_codec& codec) const
{
    return &codec != d_own.get() && codec.split->book() != d_plan.book;
}

std::string codec_table::foreign(const split_codec& codec) const
{
    return is_foreign(codec)
               ? differing("preset", codec.split->book()->name(), d_plan.book->name())
               : "";
}

void codec_table::prepare(const mac_plan& plan, int waveform)
{
    d_table_mark = plan.table_mark;
    d_entries.clear();
    for (const mcs_entry& one : *plan.table)
        d_entries.push_back({ waveform,
                              identify(*one.words, waveform, plan.table_mark),
                              codec_for(one.words),
                              "" });
    d_prepared = d_entries.size();
}

bool codec_table::tables_differ() const { return d_mismatch == other_table; }

// The link's nodes read another waveform only to name it. A beacon of their own is none.
bool codec_table::find(const control& what, int waveform)
{
    if (d_table_mark && waveform != d_plan.waveform) {
        const bool is_link = waveform == slot_layout::former_for_sums ||
                             tdd_report::unpack(what.report, what.who == from_relay);
        if (what.version != d_plan.waveform)
            d_mismatch =
                differing("waveform", int{ what.version }, d_plan.waveform) +
                (what.version != waveform ? ": give all nodes the same mode and release"
                 : is_link ? ": it runs an older release, which must be upgraded"
                           : ": its rate is fixed, and this link's adaptive");
        return false;
    }
    if (what.version != waveform || what.delay != d_plan.delay) {
        d_mismatch = what.version != waveform
                         ? differing("waveform version", int{ what.version }, waveform)
                         : differing("delay", what.delay, d_plan.delay);
        return false;
    }
    auto known = std::find_if(d_entries.begin(), d_entries.end(), [&](const entry& one) {
        return one.waveform == waveform && one.id == what.words;
    });
    if (known == d_entries.end()) {
        if (d_entries.size() == most_entries)
            d_entries.erase(d_entries.begin() + static_cast<ptrdiff_t>(d_prepared));
        known = d_entries.insert(d_entries.end(),
                                 d_table_mark.value_or(0) == 0
                                     ? look_up(what.words, waveform)
                                     : entry{ waveform, what.words, nullptr, "" });
        if (d_table_mark && !known->codec)
            known->mismatch = other_table;
    }
    d_mismatch = known->mismatch;
    if (known->codec)
        d_latest[what.who] = known->codec;
    return known->codec != nullptr;
}

} // namespace gr::ldpcl
