// SPDX-License-Identifier: GPL-3.0-or-later
//
// The compressor, and the decompressor that reads its words.

#include "blocks/tunable_block.h"
#include "scheme/wyner_ziv.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/ldpcl/compressor.h>
#include <gnuradio/ldpcl/decompressor.h>

namespace gr::ldpcl {
namespace {

//! A block whose first input has samples, and whose last may have their variances.
class observing_block : public tunable_block
{
protected:
    explicit observing_block(const compression::sptr& agreed)
        : tunable_block(require_given("the compression", agreed)->book()->n())
    {
    }

    observation observed(size_t block) const
    {
        const int last = input_signature()->max_streams() - 1;
        const observation all{ input<float>(),
                               d_gain,
                               d_variance,
                               detail()->ninputs() > last ? input<float>(last)
                                                          : nullptr };
        return all.after(block * n());
    }

    bool passes_tags(int port) const override { return port == 0; }

    std::atomic<float> d_gain = 1, d_variance = 1;
};

class compressor_impl final : public compressor, public observing_block
{
public:
    compressor_impl(const compression::sptr& agreed,
                    double step,
                    float gain,
                    float noise_variance)
        : gr::block("compressor", ports<float>(1, 2), ports<int32_t>()),
          observing_block(agreed),
          d_compressor(*agreed)
    {
        tune({ step, gain, noise_variance });
    }

    void set_step(double step) override { d_step = checked_step(step); }
    void set_gain(float gain) override { d_gain = require_positive("gain", gain); }
    void set_noise_variance(float noise_variance) override
    {
        d_variance = require_positive("noise_variance", noise_variance);
    }

private:
    void tune(const std::vector<double>& values) override
    {
        set_step(values.at(0));
        set_gain(static_cast<float>(values.at(1)));
        set_noise_variance(static_cast<float>(values.at(2)));
    }

    void process(size_t blocks) override
    {
        for (size_t block = 0; block < blocks; block++) {
            const observation heard = observed(block);
            d_compressor.compress(heard,
                                  d_step,
                                  heard.variance / (double{ heard.gain } * heard.gain),
                                  output<int32_t>() + block * n());
        }
    }

    sample_compressor d_compressor;
    std::atomic<double> d_step = 1;
};

class decompressor_impl final : public decompressor, public observing_block
{
public:
    decompressor_impl(const compression::sptr& agreed, float gain, float noise_variance)
        : gr::block("decompressor", ports<float>(2, 3), ports<float>(2)),
          observing_block(agreed),
          d_decompressor(*agreed)
    {
        static_assert(sizeof(float) == sizeof(int32_t));
        tune({ gain, noise_variance });
    }

    void set_gain(float gain) override
    {
        d_gain = require_within("gain", gain, 0.0f, 1e15f);
    }
    void set_noise_variance(float noise_variance) override
    {
        d_variance = require_positive("noise_variance", noise_variance);
    }

private:
    void tune(const std::vector<double>& values) override
    {
        set_gain(static_cast<float>(values.at(0)));
        set_noise_variance(static_cast<float>(values.at(1)));
    }

    void process(size_t blocks) override
    {
        for (size_t block = 0, at = 0; block < blocks; block++, at += n())
            d_decompressor.combine(observed(block),
                                   input<int32_t>(1) + at,
                                   output<float>(0) + at,
                                   output<float>(1) + at);
    }

    sample_decompressor d_decompressor;
};

} // namespace

compressor::sptr compressor::make(const compression::sptr& compression,
                                  double step,
                                  float gain,
                                  float noise_variance)
{
    return gnuradio::make_block_sptr<compressor_impl>(
        compression, step, gain, noise_variance);
}

decompressor::sptr
decompressor::make(const compression::sptr& compression, float gain, float noise_variance)
{
    return gnuradio::make_block_sptr<decompressor_impl>(
        compression, gain, noise_variance);
}

} // namespace gr::ldpcl
