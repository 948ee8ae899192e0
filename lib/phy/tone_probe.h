// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "phy/ofdm.h"

#include <array>

namespace gr::ldpcl {

//! A tone as a radio hears it.
struct tone_line {
    double frequency = 0; //!< in cycles a sample
    double time = 0;      //!< the sample that the amplitude is for
    complex amplitude = 0;

    complex at(double sample) const
    {
        return times(amplitude, phasor(frequency * (sample - time)));
    }
};

/*!
 * \brief Measures and subtracts a tone of one frequency in a slot's resource elements.
 *
 * A long slot is cut into stretches of about a tile. The layout must outlive it.
 */
class tone_probe
{
public:
    explicit tone_probe(const slot_layout& layout);

    static int stretches_in(const slot_layout& layout);
    int stretches() const { return d_stretches; }
    //! In cycles a sample: tones this far apart turn alike from stretch to stretch.
    double alias_step() const { return 1.0 * d_stretches / d_layout.length(); }
    //! Nearer ones cannot be told apart.
    double resolution() const { return alias_step() / 4; }
    double middle_of(int stretch) const;

    void begin_slot(const slot_timing& timing);
    const slot_timing& timing() const { return d_timing; }
    void tune(double frequency);

    struct measurement {
        complex amplitude; //!< in the middle of the stretch
        double variance;

        double snr() const { return power_of(amplitude) / variance; }
    };

    //! By weighted least squares. A precision is 1 over a resource element's variance.
    measurement
    measure(int stretch, const grid_powers& precisions, const grid& elements) const;

    //! \p amplitude is that in the middle of the stretch, over which it grows by \p
    //! change.
    void
    subtract(int stretch, complex amplitude, grid& elements, complex change = 0) const;

private:
    //! A slot's few tones are each tuned to several times.
    static constexpr size_t kept_tunings = 6;

    struct tuning {
        double frequency = 0;
        double cycles = 0;        //!< in a symbol, once demodulated
        complex step = 1;         //!< that, as a phasor
        std::vector<complex> row; //!< a first symbol, of amplitude 1 at its start
    };

    int first_symbol(int stretch) const
    {
        return stretch * d_layout.symbols() / d_stretches;
    }
    void fill_row(double frequency, span<complex> row) const;
    complex first_phase(int stretch) const;

    const slot_layout& d_layout;
    int d_stretches;
    slot_timing d_timing;
    std::vector<float> d_cosines, d_sines; // of half the angles between two columns
    std::vector<complex> d_ramp;           // that demodulating gives this slot's columns
    std::array<tuning, kept_tunings> d_tunings; // the latest of this slot, in a ring
    size_t d_tuned = 0, d_current = 0;
};

} // namespace gr::ldpcl
