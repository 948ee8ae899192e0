// SPDX-License-Identifier: GPL-3.0-or-later
#include "device/virtual_usrp.h"

#include "base/require.h"
#include "device/streamers.h"

#include <fmt/ranges.h>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>

namespace gr::ldpcl {
namespace {

using names = std::vector<std::string>;

constexpr const char* board = "/mboards/0";
constexpr const char* shared_port = "TX/RX";

uhd::fs_path on_board(const std::string& path) { return uhd::fs_path(board) / path; }

const std::string& one_of(const names& options, const char* what, const std::string& name)
{
    require(std::find(options.begin(), options.end(), name) != options.end(),
            "the radio has no {} '{}', only {}",
            what,
            name,
            fmt::join(options, ", "));
    return name;
}

uint32_t radio_in(const uhd::device_addr_t& args)
{
    const std::string name = args.get("radio", "");
    const auto* const found =
        std::find(wire::radio_names.begin(), wire::radio_names.end(), name);
    require(found != wire::radio_names.end(),
            "type=ldpcl needs radio=source, relay or destination, not '{}'",
            name);
    return found - wire::radio_names.begin();
}

double finite(const char* what, double value)
{
    require(std::isfinite(value), "the {} must be finite, not {}", what, value);
    return value;
}

} // namespace

virtual_usrp::virtual_usrp(const uhd::device_addr_t& args)
    : d_cable(std::make_shared<air_client>(radio_in(args), args.get("socket", ""))),
      d_product(usrp_product::of(d_cable->about().is_x310))
{
    _type = USRP;
    _tree = uhd::property_tree::make();
    size_buffers(args);
    const double clock = d_cable->about().master_clock_hz;
    if (clock > 0) // the scenario's may be that of another product
        d_product.clocks = { clock, clock };
    change([&](controls& set) {
        set.clock_hz = d_product.clock_hz;
        if (clock > 0 || args.has_key("master_clock_rate"))
            set_clock(set, args.cast<double>("master_clock_rate", clock));
        set.time_source = d_product.time_sources[0];
        set.tx.lo_hz = set.rx.lo_hz = d_product.carriers.start();
        set.tx.bandwidth_hz = set.rx.bandwidth_hz = d_product.bandwidths.stop();
        set.tx.antenna = shared_port;
        set.rx.antenna = "RX2";
    });
    add_board(args["radio"]);
    add_clocks();
    for (const auto& [prefix, side] :
         { std::pair{ "tx", &controls::tx }, { "rx", &controls::rx } }) {
        add_dsp(prefix, side);
        add_front_end(prefix, side);
    }
}

void virtual_usrp::size_buffers(const uhd::device_addr_t& args)
{
    const wire::welcome& about = d_cable->about();
    const auto samples = [&](const char* key) -> size_t {
        constexpr int least = 4,
                      most = 1 << 14; // frames: two steps of the air, and 128 MB
        if (d_product.has_usb_frames && args.has_key(key))
            return std::max<size_t>(
                require_within(key, args.cast<int>(key, 0), least, most) *
                    size_t{ usrp_product::frame_samples },
                about.packet_samples);
        return std::max(about.buffer_samples > 0 ? about.buffer_samples
                                                 : d_product.buffer_samples,
                        about.packet_samples);
    };
    d_cable->set_buffers(samples("num_send_frames"), samples("num_recv_frames"));
}

virtual_usrp::controls virtual_usrp::current() const
{
    const std::lock_guard lock(d_mutex);
    return d_controls;
}

void virtual_usrp::change(const std::function<void(controls&)>& how)
{
    const std::lock_guard lock(d_mutex);
    controls set = d_controls;
    how(set);
    const auto tuned = [&](const chain& side, double shift_hz) {
        return rf_tuning{ side.lo_hz + shift_hz,
                          -shift_hz,
                          side.gain_db + side.codec_gain_db,
                          set.sample_rate > 0 ? set.clock_hz : 0 };
    };
    d_cable->apply({ tuned(set.tx, set.tx.shift_hz),
                     tuned(set.rx, -set.rx.shift_hz),
                     set.sample_rate,
                     set.rx.antenna == shared_port,
                     set.clock_source != "internal" });
    d_controls = set;
}

double virtual_usrp::rate_of(const controls& set, const chain& side) const
{
    return side.asked_rate > 0 ? d_product.rates(set.clock_hz).clip(side.asked_rate, true)
                               : set.clock_hz / d_product.first_divisor;
}

void virtual_usrp::set_rate(controls& set, chain& side, double rate) const
{
    side.asked_rate = require_positive("the sample rate", rate);
    if (d_product.chooses_clock && !set.fixed_clock)
        set.clock_hz = d_product.clock_for(
            require_within("the sample rate", rate, 1.0, d_product.clocks.stop()));
    set.sample_rate = rate_of(set, side);
}

void virtual_usrp::set_clock(controls& set, double hz) const
{
    set.clock_hz = require_within(
        "the master clock's rate", hz, d_product.clocks.start(), d_product.clocks.stop());
    set.fixed_clock = true;
    for (const chain* side : { &set.tx, &set.rx })
        if (side->asked_rate > 0)
            set.sample_rate = rate_of(set, *side);
}

void virtual_usrp::claim_rate(chain controls::*side)
{
    change([&](controls& set) {
        const double rate = rate_of(set, set.*side);
        require(set.sample_rate == 0 || set.sample_rate == rate,
                "a virtual USRP sends and receives at one rate, not at {:.0f} and {:.0f}",
                rate,
                set.sample_rate);
        set.sample_rate = rate;
    });
}

uhd::rx_streamer::sptr virtual_usrp::get_rx_stream(const uhd::stream_args_t& args)
{
    claim_rate(&controls::rx);
    return make_rx_streamer(d_cable, args);
}

uhd::tx_streamer::sptr virtual_usrp::get_tx_stream(const uhd::stream_args_t& args)
{
    claim_rate(&controls::tx);
    return make_tx_streamer(d_cable, args);
}

bool virtual_usrp::recv_async_msg(uhd::async_metadata_t& report, double timeout)
{
    return d_cable->next_report(report, timeout);
}

template <typename T, typename Get, typename Set>
void virtual_usrp::add_control(const uhd::fs_path& path, Get get, Set set)
{
    _tree->create<T>(path)
        .set_publisher([this, get] { return get(current()); })
        .add_desired_subscriber([this, set](const T& value) {
            change([&](controls& all) { set(all, value); });
        });
}

template <typename T>
void virtual_usrp::add_fact(const uhd::fs_path& path, const T& value)
{
    _tree->create<T>(path).set(value);
}

void virtual_usrp::add_clipped(const uhd::fs_path& path,
                               chain controls::*side,
                               double chain::*value,
                               const uhd::meta_range_t& range)
{
    add_fact(path / "range", range);
    add_control<double>(
        path / "value",
        [=](const controls& set) { return set.*side.*value; },
        [=](controls& set, double wanted) {
            set.*side.*value = range.clip(finite("setting", wanted), true);
        });
}

void virtual_usrp::add_board(const std::string& radio)
{
    add_fact<std::string>("/name", "Virtual USRP of gr-ldpcl");
    add_fact(on_board("name"), d_product.name);
    uhd::usrp::mboard_eeprom_t eeprom;
    eeprom["name"] = eeprom["serial"] = radio;
    add_fact(on_board("eeprom"), eeprom);
    // The lab's reference reaches every radio. A B2xx's sensor is that of the PLL for it.
    _tree->create<uhd::sensor_value_t>(on_board("sensors/ref_locked"))
        .set_publisher([this] {
            return uhd::sensor_value_t("Ref",
                                       d_cable->about().is_x310 ||
                                           current().clock_source != "internal",
                                       "locked",
                                       "unlocked");
        });
}

void virtual_usrp::add_clocks()
{
    add_control<double>(
        on_board("tick_rate"),
        [](const controls& set) { return set.clock_hz; },
        [this](controls& set, double hz) { set_clock(set, hz); });
    add_fact(on_board("tick_rate/range"), d_product.clocks);
    const auto add_source = [this](const std::string& kind,
                                   std::string controls::*source,
                                   const names& options) {
        add_fact(on_board(kind + "_source/options"), options);
        add_control<std::string>(
            on_board(kind + "_source/value"),
            [source](const controls& set) { return set.*source; },
            [=](controls& set, const std::string& name) {
                set.*source = one_of(options, (kind + " source").c_str(), name);
            });
    };
    add_source("clock", &controls::clock_source, { "internal", "external", "gpsdo" });
    add_source("time", &controls::time_source, d_product.time_sources);

    using time = uhd::time_spec_t;
    _tree->create<time>(on_board("time/now"))
        .set_publisher([this] { return d_cable->time_now(); })
        .add_desired_subscriber([this](const time& now) { d_cable->set_time_now(now); });
    _tree->create<time>(on_board("time/pps"))
        .set_publisher([this] { return d_cable->time_last_pps(); })
        .add_desired_subscriber(
            [this](const time& then) { d_cable->set_time_next_pps(then); });
    _tree->create<time>(on_board("time/cmd"))
        .add_desired_subscriber([](const time& when) {
            require(when == time(0.0), "a virtual USRP has no timed commands");
        });
}

void virtual_usrp::add_dsp(const std::string& prefix, chain controls::*side)
{
    add_fact(on_board(prefix + "_subdev_spec"),
             uhd::usrp::subdev_spec_t("A:" + d_product.slot));
    add_fact(on_board(prefix + "_chan_dsp_mapping"), std::vector<size_t>{ 0 });
    add_fact<std::string>(on_board(prefix + "_codecs/A/name"), "virtual");
    _tree->create<int>(on_board(prefix + "_codecs/A/gains")); // a folder

    const uhd::fs_path dsp = on_board(prefix + "_dsps/0");
    _tree->create<uhd::meta_range_t>(dsp / "rate/range").set_publisher([this] {
        return d_product.rates(current().clock_hz);
    });
    add_control<double>(
        dsp / "rate/value",
        [this, side](const controls& set) { return rate_of(set, set.*side); },
        [this, side](controls& set, double rate) { set_rate(set, set.*side, rate); });
    _tree->create<uhd::meta_range_t>(dsp / "freq/range").set_publisher([this] {
        const double clock = current().clock_hz;
        return uhd::meta_range_t(-clock / 2, clock / 2);
    });
    add_control<double>(
        dsp / "freq/value",
        [side](const controls& set) { return (set.*side).shift_hz; },
        [side](controls& set, double hz) {
            (set.*side).shift_hz = std::remainder(finite("frequency", hz), set.clock_hz);
        });
    if (side == &controls::rx)
        _tree->create<uhd::stream_cmd_t>(dsp / "stream_cmd")
            .add_desired_subscriber(
                [this](const uhd::stream_cmd_t& order) { d_cable->command(order); });
}

void virtual_usrp::add_front_end(const std::string& prefix, chain controls::*side)
{
    const bool sends = side == &controls::tx;
    const uhd::fs_path end =
        on_board("dboards/A/" + prefix + "_frontends") / d_product.slot;
    add_fact(end / "name", d_product.front_end);
    add_fact<std::string>(end / "connection", "IQ");
    add_fact(end / "use_lo_offset", false);
    add_fact(end / "sensors/lo_locked",
             uhd::sensor_value_t("LO", true, "locked", "unlocked"));

    add_clipped(end / "freq", side, &chain::lo_hz, d_product.carriers);
    add_clipped(end / "bandwidth", side, &chain::bandwidth_hz, d_product.bandwidths);
    add_clipped(end / "gains" / d_product.gain_name,
                side,
                &chain::gain_db,
                sends ? d_product.tx_gain : d_product.rx_gain);
    if (!sends && !d_product.adc_gain.empty())
        add_clipped(on_board("rx_codecs/A/gains/digital"),
                    side,
                    &chain::codec_gain_db,
                    d_product.adc_gain);

    // The scenario's DC and images are what these corrections leave.
    for (const char* const correction : { "dc_offset/enable", "iq_balance/enable" })
        if (!sends)
            add_fact(end / correction, true);
    if (!sends && d_product.has_agc)
        _tree->create<bool>(end / "gain/agc/enable")
            .set(false)
            .add_desired_subscriber([](bool on) {
                require(!on, "a virtual USRP has no automatic gain control");
            });

    const names antennas = sends ? names{ shared_port } : names{ shared_port, "RX2" };
    add_fact(end / "antenna/options", antennas);
    add_control<std::string>(
        end / "antenna/value",
        [side](const controls& set) { return (set.*side).antenna; },
        [=](controls& set, const std::string& name) {
            (set.*side).antenna =
                one_of(antennas, sends ? "transmit antenna" : "receive antenna", name);
        });
}

} // namespace gr::ldpcl
