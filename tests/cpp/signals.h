// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/complex.h"
#include "base/random.h"
#include "base/span.h"

#include <cppunit/extensions/HelperMacros.h>
#include <vector>

//! Says the value if it fails, as NaN does.
#define ASSERT_BETWEEN(low, value, high) \
    assert_between(low, value, high, #value, CPPUNIT_SOURCELINE())

inline void assert_between(double low,
                           double value,
                           double high,
                           const char* name,
                           const CppUnit::SourceLine& line)
{
    CppUnit::Asserter::failIf(
        !(low <= value && value <= high), name + (" is " + std::to_string(value)), line);
}

inline double db(double ratio) { return 10 * std::log10(ratio); }

namespace gr::ldpcl {

//! Seeded Gaussian values.
class gaussian_source
{
public:
    explicit gaussian_source(uint64_t seed) : d_random(seed) {}

    double uniform() { return (static_cast<double>(d_random() >> 12) + 0.5) * 0x1p-52; }

    complex operator()(double power = 1)
    {
        const auto size = static_cast<float>(std::sqrt(-power * std::log(uniform())));
        return size * phasor(uniform());
    }

    void add_to(span<complex> values, double power)
    {
        for (complex& value : values)
            value += (*this)(power);
    }

    template <typename Values = std::vector<complex>>
    Values values(size_t count, double power = 1)
    {
        Values all(count);
        add_to(all, power);
        return all;
    }

    //! Of power 1.
    std::vector<float> word(size_t n)
    {
        std::vector<float> all(n);
        for (float& value : all)
            value = (*this)(2).real();
        return all;
    }

private:
    random_bits d_random;
};

struct ray {
    double delay; //!< in samples
    complex gain;
};

//! What \p paths do to a column of a row of \p size.
inline complex response_of(const std::vector<ray>& paths, size_t column, int size)
{
    complex sum = 0;
    for (const ray& one : paths)
        sum += one.gain * phasor(-one.delay * (static_cast<double>(column) / size - 0.5));
    return sum;
}

//! Adds \p sent to \p heard from sample \p start on, over paths of whole samples.
inline void propagate(span<const complex> sent,
                      const std::vector<ray>& paths,
                      size_t start,
                      span<complex> heard)
{
    for (const ray& one : paths)
        for (size_t i = 0; i < sent.size(); i++)
            heard[start + std::lround(one.delay) + i] += one.gain * sent[i];
}

inline double mean_power(span<const complex> values)
{
    double sum = 0;
    for (const complex value : values)
        sum += power_of(value);
    return sum / static_cast<double>(values.size());
}

template <typename Values, typename Others>
double mean_square_error(const Values& a, const Others& b)
{
    double sum = 0;
    for (size_t i = 0; i < a.size(); i++)
        sum += std::norm(a[i] - b.at(i));
    return sum / static_cast<double>(a.size());
}

} // namespace gr::ldpcl
