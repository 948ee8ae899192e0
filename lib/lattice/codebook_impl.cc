// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/codebook_impl.h"

#include "base/require.h"
#include "lattice/codebook_parts.h"
#include "lattice/point_decoder.h"

#include <algorithm>

namespace gr::ldpcl {
namespace {

signal_model unscaled_model(const code::sptr& code, const codebook_options& options)
{
    signal_model model;
    std::vector codes{ require_given("the code", code) };
    if (options.upper_code)
        codes.push_back(options.upper_code);
    model.lattice = std::make_shared<lattice>(std::move(codes));
    model.offset = options.centred ? 0.5f : -0.5f;
    return model;
}

codebook_options spelled_out(codebook_options options, const lattice& lattice)
{
    const bool trellis = options.shaping == shaping::trellis;
    const size_t kinds = lattice.levels() + 1;
    std::vector<int> given = options.sizes;
    if (given.empty() || (trellis && given.size() == 1)) {
        const int side = !given.empty() ? given[0] : trellis && kinds == 2 ? 6 : 8;
        require(!trellis || side % (1 << lattice.levels()) == 0,
                "trellis shaping on {} coded levels needs an L that is a multiple of {}, "
                "not {}; the presets rate-0.5 to rate-5.0 give other rates",
                lattice.levels(),
                1 << lattice.levels(),
                side);
        given = { side, side / 2, side / 4 };
        given.resize(kinds);
    }
    require(given.size() == 1 || given.size() == kinds || given.size() == lattice.n(),
            "sizes must hold 1, {} or {} values, not {}",
            kinds,
            lattice.n(),
            given.size());
    options.sizes.resize(lattice.n());
    for (size_t i = 0; i < lattice.n(); i++) {
        const size_t which = given.size() == kinds ? lattice.depth(i)
                             : given.size() == 1   ? 0
                                                   : i;
        options.sizes[i] = given[which];
        require_within("L", options.sizes[i], lattice.depth(i) == 0 ? 2 : 1, 256);
    }
    require(options.labelling == labelling::systematic || (!trellis && kinds == 2),
            "generator labels need one coded level, and hypercube or nested shaping");
    require(options.centred || !trellis, "trellis shaping is always centred");
    options.states = trellis ? options.states : 0;
    require_within("candidates", options.candidates, 1, 65536);
    // A systematic codebook's shaping lattice is a box, whose best point is the cube's.
    if (options.shaping != shaping::nested || options.labelling == labelling::systematic)
        options.candidates = 1;
    return options;
}

std::unique_ptr<mapper> mapper_for(const lattice& lattice,
                                   const codebook_options& options)
{
    if (options.labelling == labelling::generator)
        return make_generator_mapper(
            lattice, options.sizes, options.candidates, options.centred);
    if (options.shaping == shaping::trellis)
        return make_trellis_mapper(lattice, options.sizes, options.states);
    return make_cube_mapper(lattice, options.sizes);
}

} // namespace

codebook::sptr codebook::make(const code::sptr& code, const codebook_options& options)
{
    return std::make_shared<codebook_impl>("custom", code, options);
}

const codebook_options& options_of(const codebook& book) { return impl(book).options(); }

codebook::sptr codebook_from(const std::string& name,
                             const code::sptr& code,
                             const codebook_options& options)
{
    return std::make_shared<codebook_impl>(name, code, options);
}

codebook_impl::codebook_impl(std::string name,
                             const code::sptr& code,
                             const codebook_options& options)
    : d_name(std::move(name)),
      d_model(unscaled_model(code, options)),
      d_options(spelled_out(options, lattice())),
      d_sides(box_sides(lattice(), d_options.sizes)),
      d_mapper(mapper_for(lattice(), d_options)),
      d_packer(d_mapper->sizes()),
      d_checksum(compute_checksum())
{
    d_typical.reserve(signal_model::usual_symbols + n());
    d_model.normalise([this, draw = typical_points()](uint64_t index, int32_t* u) {
        draw(index, u);
        d_typical.insert(d_typical.end(), u, u + n());
    });
    // The paper's decoder assumes nothing about the region, so neither does its signal.
    if (!options.centred)
        return;
    d_model.gaussian = !is_box();
    for (size_t i = 0; is_box() && i < lattice().n(); i++)
        d_model.edges.push_back(static_cast<float>(d_sides[i]) / 2);
}

codebook::sptr codebook_impl::resized(const std::vector<int>& sizes) const
{
    codebook_options options = d_options;
    options.sizes = sizes;
    return std::make_shared<codebook_impl>(d_name + " resized", codes()[0], options);
}

double codebook_impl::shaping_gain_db() const
{
    signal_model centred = d_model; // the paper's shaper aims at u = 0, whatever it sends
    centred.offset = std::max(d_model.offset, 0.0f);
    centred.normalise(typical_points());
    double log_volume = lattice().log_volume();
    for (const int size : sizes())
        log_volume += std::log2(size) / n();
    return 10 *
           std::log10(std::exp2(2 * log_volume) * centred.scale * centred.scale / 12);
}

double codebook::shaping_loss_db() const
{
    const double sphere =
        M_PI * (n() + 2) / 12 / std::exp(2 * std::lgamma(n() / 2.0 + 1) / n());
    return 10 * std::log10(sphere) - shaping_gain_db();
}

bool codebook_impl::is_box() const
{
    return d_options.candidates == 1 && d_options.states == 0;
}

// A trellis point is split as it stands, since its shaping lattice need not lie in q
// times the lattice. For the others, q must divide every L, as in the paper.
bool codebook_impl::allows_cosets(int q) const
{
    if (d_options.shaping == shaping::trellis)
        return q < d_sides[0];
    return std::all_of(d_options.sizes.begin(), d_options.sizes.end(), [q](int size) {
        return size % q == 0;
    });
}

uint32_t codebook_impl::compute_checksum() const
{
    uint64_t hash = 0;
    const auto add = [&hash](uint64_t value) {
        hash = random_bits::mix(hash + value + 1);
    };
    for (int level = 0; level < lattice().levels(); level++)
        for (int r = 0; r < lattice().checks(level).rows(); r++) {
            add(lattice().checks(level).row(r).size());
            for (const uint32_t column : lattice().checks(level).row(r))
                add(column);
        }
    for (const int32_t size : d_mapper->sizes())
        add(size);
    add(static_cast<uint64_t>(d_options.labelling));
    add(d_options.candidates);
    add(d_options.states);
    add(d_options.centred ? 1 : 0);
    return static_cast<uint32_t>(hash);
}

std::string codebook_impl::description() const
{
    std::string shape = "hypercube", dimensions = std::to_string(codes()[0]->k());
    if (d_options.states > 0)
        shape = fmt::format("{}-state trellis", d_options.states);
    else if (!is_box())
        shape = fmt::format("nested (M = {})", d_options.candidates);
    if (d_options.upper_code)
        dimensions += fmt::format(" and {}", d_options.upper_code->k());
    return fmt::format("k = {}, {} shaping, {} labels, {}",
                       dimensions,
                       shape,
                       d_options.labelling == labelling::generator ? "generator"
                                                                   : "systematic",
                       d_options.centred ? "centred" : "x = 2u - 1");
}

void codebook_impl::draw(random_bits random,
                         std::vector<uint8_t>& payload,
                         uint8_t* digits) const
{
    payload.assign(d_packer.buffer_size(), 0);
    random.scramble(payload.data(), payload.size());
    d_packer.to_digits(payload.data(), digits);
}

std::function<void(uint64_t, int32_t*)> codebook_impl::typical_points() const
{
    return [this,
            map = std::shared_ptr(make_mapper()),
            payload = std::vector<uint8_t>(),
            digits = std::vector<uint8_t>(n())](uint64_t index, int32_t* u) mutable {
        if (index < d_typical.size() / n()) {
            std::copy_n(&d_typical[index * n()], n(), u);
            return;
        }
        draw(random_bits(0, UINT64_MAX, index), payload, digits.data());
        map->shaped_point(digits.data(), u);
    };
}

void codebook_impl::encode(const uint8_t* bits, float* samples, size_t blocks) const
{
    const auto map = make_mapper();
    const size_t count = d_packer.bits();
    std::vector<uint8_t> payload(d_packer.buffer_size()), digits(n());
    volk::vector<int32_t> u(n());
    for (size_t block = 0; block < blocks; block++, bits += count) {
        if (bitwise().pack(bits, 0, payload.data(), count) > 1)
            refuse("bits must be 0 or 1, not {}", *std::max_element(bits, bits + count));
        d_packer.to_digits(payload.data(), digits.data());
        map->shaped_point(digits.data(), u.data());
        modulate(u.data(), samples + block * n(), 1);
    }
}

void codebook_impl::decode(const float* samples,
                           float noise_variance,
                           uint8_t* bits,
                           bool* ok,
                           size_t blocks,
                           const decoder_options& options) const
{
    const observation seen{ samples,
                            1,
                            require_positive("noise_variance", noise_variance) };
    const size_t count = d_packer.bits();
    const auto map = make_mapper();
    volk::vector<uint8_t> payload(d_packer.buffer_size()), digits(n());
    point_decoder(d_model, options)
        .decode(
            seen, blocks, [&](size_t block, const int32_t* point, decode_status status) {
                ok[block] = status.converged;
                map->index(point, digits.data());
                d_packer.to_payload(digits.data(), payload.data());
                bitwise().unpack(payload.data(), bits + block * count, count);
            });
}

void codebook_impl::point(const uint8_t* digits, int32_t* points, size_t blocks) const
{
    const auto map = make_mapper();
    const std::vector<int> size = sizes();
    for (size_t i = 0; i < blocks * n(); i++)
        require(digits[i] < size[i % n()],
                "digit {} must be below {}, not {}",
                i % n(),
                size[i % n()],
                digits[i]);
    for (size_t at = 0; at < blocks * n(); at += n())
        map->point(digits + at, points + at);
}

void codebook_impl::shape(const int32_t* points, int32_t* shaped, size_t blocks) const
{
    const auto map = make_mapper();
    std::copy_n(points, blocks * n(), shaped);
    for (size_t at = 0; at < blocks * n(); at += n())
        map->shape(shaped + at);
}

void codebook_impl::index(const int32_t* points, uint8_t* digits, size_t blocks) const
{
    const auto map = make_mapper();
    for (size_t at = 0; at < blocks * n(); at += n())
        map->index(points + at, digits + at);
}

} // namespace gr::ldpcl
