// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice/signal_model.h"

#include "lattice/kernels.h"

#include <cmath>

namespace gr::ldpcl {
namespace {

class plain_signal_set final : public signal_set
{
public:
    explicit plain_signal_set(signal_model model) : d_model(std::move(model)) {}
    const signal_model& model() const override { return d_model; }

private:
    signal_model d_model;
};

} // namespace

void signal_model::modulate(const int32_t* points,
                            float amplitude,
                            const float* onto,
                            float* out,
                            size_t blocks) const
{
    kernels().modulate(points, amplitude * scale, offset, onto, out, blocks * n());
}

void signal_model::normalise(const std::function<void(uint64_t, int32_t*)>& draw,
                             size_t symbols)
{
    const size_t blocks = (symbols + n() - 1) / n();
    std::vector<int32_t> point(n());
    double energy = 0; // a sum of quarters: exact, so the same on every machine
    for (size_t block = 0; block < blocks; block++) {
        draw(block, point.data());
        for (const int32_t u : point)
            energy += (u + double{ offset }) * (u + double{ offset });
    }
    scale = static_cast<float>(std::sqrt(static_cast<double>(blocks * n()) / energy));
}

signal_set::sptr make_signal_set(signal_model model)
{
    return std::make_shared<plain_signal_set>(std::move(model));
}

int signal_set::n() const { return static_cast<int>(model().n()); }
float signal_set::scale() const { return model().scale; }
float signal_set::offset() const { return model().offset; }
bool signal_set::is_vestigial() const { return model().vestigial; }

void signal_set::modulate(const int32_t* points, float* samples, size_t blocks) const
{
    model().modulate(points, 1, nullptr, samples, blocks);
}

} // namespace gr::ldpcl
