// SPDX-License-Identifier: GPL-3.0-or-later
//
// A preset is a wire format: two hosts must build the same one. Their matrices are stored
// in matrices/, and a test pins each one's signal. Add presets; never change one.

#include "base/require.h"
#include "code/stored_codes.h"
#include "lattice/codebook_impl.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <mutex>

namespace gr::ldpcl {
namespace {

struct recipe {
    std::string name, matrix;
    codebook_options options;
    int upper_checks = 0, upper_weight = 3;
};

std::vector<recipe> recipes()
{
    const codebook_options paper{
        { 8, 4 }, shaping::nested, labelling::generator, false, 5
    };
    const codebook_options paper_cube{
        { 8 }, shaping::hypercube, labelling::generator, false
    };
    const codebook_options cube{ { 8, 4 } }, trellis{ {}, shaping::trellis };
    const auto shaped = [](int side) {
        return codebook_options{ { side }, shaping::trellis };
    };
    return {
        // a radio's control field names a preset by its place here
        { "paper-1000", "1000-850", paper },
        { "paper-5000", "5000-4250", paper },
        { "paper-cube-1000", "1000-850", paper_cube },
        { "paper-cube-5000", "5000-4250", paper_cube },
        { "cube-1000", "1000-850", cube },
        { "cube-5000", "5000-4250", cube },
        { "trellis-1000", "1000-775", trellis },
        { "trellis-5000", "5000-4000", trellis },
        { "dprime-1000", "1000-500", trellis, 36, 2 },
        { "dprime-5000", "5000-2500", trellis, 125, 2 },
        { "dprime-20000", "20000-10000", trellis, 760, 2 },
        { "steady-5000", "5000-2700", trellis, 200 },
        { "steady-20000", "20000-10500", trellis, 500 },
        { "steady-48000", "48000-24960", trellis, 960 },
        { "rate-0.5", "1000-500", { { 2, 1 } } },
        { "rate-1.0", "1000-200", { { 4, 2, 1 } }, 140 },
        { "rate-1.5", "1000-200", shaped(4), 110 },
        { "rate-2.0", "1000-525", shaped(4), 25 },
        { "rate-2.5", "1000-200", shaped(8), 110 },
        { "rate-3.0", "1000-525", shaped(8), 25 },
        { "rate-3.5", "1000-525", shaped(12), 25 },
        { "rate-4.0", "1000-525", shaped(16), 25 },
        { "rate-4.5", "1000-525", shaped(24), 25 },
        { "rate-5.0", "1000-525", shaped(32), 25 },
        { "rate-0.75", "1000-775", { { 2, 1 } } },
        { "rate-1.25", "1000-775", shaped(2) },
        { "rate-2.25", "1000-775", shaped(4) },
        { "rate-3.25", "1000-775", shaped(8) },
        { "rate-4.25", "1000-525", shaped(20), 25 },
    };
}

} // namespace

std::vector<std::string> codebook::presets()
{
    std::vector<std::string> names;
    for (const recipe& one : recipes())
        names.push_back(one.name);
    return names;
}

codebook::sptr codebook::preset(const std::string& name)
{
    for (recipe& one : recipes())
        if (one.name == name) {
            const code::sptr lower = stored_code(one.matrix);
            if (one.upper_checks > 0)
                one.options.upper_code =
                    lower->nested(one.upper_checks, 1, one.upper_weight);
            return std::make_shared<codebook_impl>(name, lower, one.options);
        }
    refuse("there is no preset '{}'; choose from {}", name, fmt::join(presets(), ", "));
}

codebook::sptr kept_preset(const std::string& name)
{
    static std::mutex mutex;
    static std::map<std::string, codebook::sptr> kept;
    const std::lock_guard lock(mutex);
    codebook::sptr& book = kept[name];
    return book ? book : book = codebook::preset(name);
}

} // namespace gr::ldpcl
