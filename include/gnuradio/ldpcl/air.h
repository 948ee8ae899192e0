// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ldpcl/api.h>

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::ldpcl {

//! Three radios and the paths between them. The defaults are flawless radios.
struct scenario {
    enum node { source, relay, destination };

    static constexpr double none = -200; //!< as a level in dB

    struct spur {
        double hz = 0, dbfs = none; //!< from the middle of the band
    };

    //! Whose rules for lost packets and restarts a radio follows.
    enum class usrp { any, b210, x310 };

    struct radio {
        double ppm = 0;     //!< the oscillator's error, in carrier and sample clock alike
        double max_ppm = 0; //!< the seed adds an error of up to this, either way
        double phase_noise_deg = 0;              //!< RMS
        double phase_noise_hz = 5000;            //!< the corner of its spectrum
        double iq_gain_db = 0, iq_phase_deg = 0; //!< imbalance, sending and receiving
        double saturation = 0; //!< the amplifier's, of full scale; 0 for a linear one
        int bits = 0;          //!< of the converters; 0 for none
        double latency_ms = 0; //!< the host's round trip

        double wander_ppb = 0;         //!< the oscillator's Allan deviation
        bool shared_reference = false; //!< radios with this have one oscillator
        //! The carrier at which phase_noise_deg holds; 0 for every carrier.
        double phase_noise_at_hz = 0;
        bool separate_synthesisers = false; //!< for sending and receiving
        double tx_image_dbc = none;         //!< replaces the imbalance when sending
        double lo_offset_hz = 0; //!< where DC and leakage lie, and images mirror
        double dc_dbfs = none, leakage_dbfs = none; //!< receiving; during a burst
        std::vector<spur> spurs = {};               //!< receiving
        //! Of the filters, in samples. A burst's last tx_delay samples stay behind.
        int tx_delay = 0, rx_delay = 0;
        double settling_us = 0; //!< the time constant of a burst's rise
        int packet_samples = 512;
        int buffer_samples = 0; //!< each way; 0 for as many as are needed
        double restart_ms = 0;  //!< after an overflow, and then off the sample grid

        usrp device = usrp::any;
        bool one_antenna = false;   //!< it receives on TX/RX, and is deaf during a burst
        double master_clock_hz = 0; //!< for the CIC filters' droop; 0 for none
        //! The settings of a virtual USRP at which the levels hold.
        double tx_gain_db = 30, rx_gain_db = 30;
    };

    struct level {
        double at = 0, db = 0; //!< seconds from the start; added to snr_db
    };

    //! From a radio to itself, this is self-interference. The two directions between a
    //! pair of radios have the same phases and the same fading.
    struct link {
        node from = source, to = destination;
        double snr_db = 0; //!< 3.7 dB over the SNR of the whole sampled band
        double delay = 0;  //!< in samples
        std::vector<double> taps_db = { 0 }; //!< a sample apart; the seed picks phases

        std::vector<double> taps_ns = {}; //!< the taps' delays, if not a sample apart
        double moving = 0; //!< the share of each tap's power that fades; 1 is Rayleigh
        double doppler_hz = 0;
        std::vector<level> levels = {}; //!< joined by straight lines
    };

    enum class mishap { overflow, underrun, late, lost };
    struct fault {
        node radio = relay;
        mishap kind = mishap::overflow;
        double at = 0; //!< seconds from the start
        double ms = 1; //!< how long the host stalls, or packets are lost
    };

    //! Another transmitter on the frequency, which heeds nobody.
    struct neighbour {
        enum class signal {
            noise, //!< white, over the whole band
            chirp, //!< as LoRa's
            link   //!< the slots of a fixed-rate source, of a plan that no node follows
        };

        signal kind = signal::noise;
        double inr_db = 0; //!< its power while it sends, over the noise of the whole band
        double on_ms = 1, every_ms = 1; //!< the seed says when it first begins
        double hz = 0;                  //!< from the middle of the band
        double bandwidth_hz = 125e3, sweep_ms = 1.024; //!< of a chirp
        std::vector<node> heard_by = { source, relay, destination };
    };

    double carrier_hz = 915e6;
    double noise_dbfs = -60;
    std::array<radio, 3> radios;
    std::vector<link> links;
    std::vector<fault> faults;
    std::vector<neighbour> neighbours = {};
};

/*!
 * \brief Joins emulated sinks and sources on a virtual clock.
 *
 * Time moves on once every sender has covered it and the relay has answered all that it
 * heard, so a seed gives the same run however fast the computer is. The sources end when
 * all has left the radios that send of their own accord.
 */
class LDPCL_API air
{
public:
    using sptr = std::shared_ptr<air>;

    static sptr
    make(const scenario& setting, double sample_rate = 2e6, uint64_t seed = 1);

    virtual ~air() = default;

    //! The time on a radio's clock, in seconds. Each has an epoch of its own.
    virtual double time_now(scenario::node radio) const = 0;

    /*!
     * \brief Lets the air run until a radio's clock shows \p seconds, or the air ends.
     *
     * False if \p timeout seconds of the computer's clock pass first.
     */
    virtual bool
    wait_until(scenario::node radio, double seconds, double timeout = 10) = 0;
};

} // namespace gr::ldpcl
