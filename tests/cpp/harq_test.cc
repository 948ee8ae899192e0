// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/coset_gain.h"
#include "link_traffic.h"
#include "node/harq_buffer.h"

using namespace gr::ldpcl;

namespace {

using bytes = std::vector<uint8_t>;

const mac_plan& plan()
{
    static const mac_plan presets = mac_plan_of(link_plan());
    return presets;
}

const mcs_entry& entry(std::string_view preset, int modulus = 1)
{
    return *std::find_if(
        plan().table->begin(), plan().table->end(), [&](const mcs_entry& one) {
            return one.words->book()->name() == preset && one.modulus == modulus;
        });
}

//! A payload, its point, and its word in noise.
struct noisy_word {
    noisy_word(payload_codec& codec,
               const mcs_entry& mcs,
               const bytes& payload,
               double snr_db,
               gaussian_source& noise)
        : point(mcs.words->book()->n()),
          samples(point.size()),
          variance(std::pow(10, -snr_db / 10))
    {
        std::copy(
            payload.begin(), payload.end(), codec.blank(*mcs.words->book()).begin());
        codec.encode(*mcs.words->book(), point, samples);
        for (float& sample : samples)
            sample += noise(2 * variance).real();
    }

    received_word look() const { return { samples.data(), 1, variance }; }

    std::vector<int32_t> point;
    std::vector<float> samples;
    float variance;
};

bytes random_payload(const mcs_entry& mcs, uint64_t seed)
{
    bytes payload(mcs.bytes());
    random_bits(seed).scramble(payload.data(), payload.size());
    return payload;
}

} // namespace

class harq_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(harq_test);
    CPPUNIT_TEST(each_plane_is_worth_a_bit_of_capacity);
    CPPUNIT_TEST(planes_follow_the_relays_coset);
    CPPUNIT_TEST(the_buffer_is_bounded_and_forgets);
    CPPUNIT_TEST(streams_cross_fades_and_mishaps);
    CPPUNIT_TEST_SUITE_END();

    //! The SNR at which a channel's capacity is so many bits under that at the MCS's
    //! need.
    static double lacking(const mcs_entry& mcs, double bits)
    {
        return db((1 + std::pow(10, mcs.whole_db / 10)) / std::pow(4, bits) - 1);
    }

    void each_plane_is_worth_a_bit_of_capacity()
    {
        payload_codec codec(plan());
        gaussian_source noise(1);
        for (const char* const preset : { "rate-3.5", "rate-4.0", "rate-5.0" }) {
            const mcs_entry& mcs = entry(preset);
            coset_planes planes(mcs.words->book());
            const auto decoded = [&](int count, double bits) {
                int right = 0;
                for (int trial = 0; trial < 10; trial++) {
                    const noisy_word sent(codec,
                                          mcs,
                                          random_payload(mcs, trial),
                                          lacking(mcs, bits),
                                          noise);
                    bytes written(count * mcs.plane_bytes());
                    planes.write(sent.point, 1, written);
                    std::vector<int32_t> point(sent.point.size());
                    right += planes.decode(sent.look(), 1, written, point) &&
                                     point == sent.point
                                 ? 1
                                 : 0;
                }
                return right;
            };
            for (int count = 1; count <= coset_request::most_planes; count++) {
                CPPUNIT_ASSERT_EQUAL(10, decoded(count, count - 0.2));
                CPPUNIT_ASSERT_EQUAL(0, decoded(count, count + 0.4));
                CPPUNIT_ASSERT_EQUAL(
                    count,
                    planes_needed(std::pow(10, lacking(mcs, count - 0.2) / 10),
                                  mcs.whole_db));
            }
        }
    }

    void planes_follow_the_relays_coset()
    {
        const mcs_entry& mcs = entry("rate-4.0", 4);
        payload_codec codec(plan());
        harq_buffer sender(plan()), receiver(plan());
        resolver relay(*mcs.words);
        gaussian_source noise(2);
        for (uint16_t slot = 0; slot < 10; slot++) {
            bytes payload = random_payload(mcs, slot);
            const noisy_word sent(codec, mcs, payload, lacking(mcs, 2.7), noise);
            std::vector<int32_t> relayed(sent.point.size());
            relay.resolve(sent.point.data(), relayed.data());
            const coset_request request =
                receiver.keep({ slot, 0 }, mcs.words, sent.look(), relayed).value();
            CPPUNIT_ASSERT(request.planes == 1 && request.after_relay);
            bytes planes(request.bytes(mcs));
            sender.write_planes(mcs, payload, request, planes);
            CPPUNIT_ASSERT(
                receiver.take({ { slot, 0 }, request, false, 0, span(planes).first(50) })
                    .awaits_more);
            CPPUNIT_ASSERT(
                receiver
                    .take({ { slot, 0 }, request, false, 50, span(planes).subspan(50) })
                    .payload == span(payload));
        }
    }

    void the_buffer_is_bounded_and_forgets()
    {
        const mcs_entry& mcs = entry("rate-3.0");
        payload_codec codec(plan());
        harq_buffer buffer(plan());
        gaussian_source noise(3);
        const noisy_word sent(
            codec, mcs, random_payload(mcs, 1), lacking(mcs, 0.5), noise);
        size_t kept = 0;
        for (uint16_t slot = 0; slot < 300; slot++)
            for (int index = 0; index < 5; index++)
                kept += buffer.keep({ slot, index }, mcs.words, sent.look()) ? 1 : 0;
        CPPUNIT_ASSERT_EQUAL(harq_buffer::most_samples / 1000, kept);
        CPPUNIT_ASSERT(buffer.keep({ 1000, 0 }, mcs.words, sent.look()));
        // Three planes of a rate of 3 are no better than the block.
        CPPUNIT_ASSERT(!buffer.keep({ 1001, 0 }, mcs.words, std::nullopt));
    }

    // Real words at changing rates. Both ways lose, damage, repeat and delay what was
    // decoded.
    void streams_cross_fades_and_mishaps()
    {
        for (int seed = 0; seed < 4; seed++) {
            random_bits random(seed);
            gaussian_source noise(seed);
            payload_codec codec(plan());
            harq_buffer planes(plan()), kept(plan());
            connection source(1, traffic::one_way), destination(2, traffic::one_way);
            source.use_cosets(planes);
            destination.use_cosets(kept);
            block_pipe there(2 * seed), back(2 * seed + 1);
            byte_traffic stream(100'000);
            const mishaps odds = seed == 0 ? mishaps{} : rough;
            for (int now = 65'400; !source.all_confirmed(); now++) {
                CPPUNIT_ASSERT(now < 70'000);
                stream.feed(source);
                const block_place place{ static_cast<uint16_t>(now), 0 };
                const mcs_entry& mcs =
                    entry(std::array{ "rate-1.0", "rate-3.0", "rate-4.5" }.at(
                        random_bits(now / 9).below(3)));
                bytes payload(mcs.bytes());
                const auto made =
                    source.make_block(place, { now % 8 == 0, true }, payload, &mcs);
                if (mcs.bytes() < 200 || random.below(2) == 0) {
                    if (made.data || made.feedback)
                        there.put(now, place, payload, odds);
                } else if (made.data) {
                    const noisy_word sent(
                        codec, mcs, payload, lacking(mcs, 2.5 * noise.uniform()), noise);
                    if (const auto request = kept.keep(place, mcs.words, sent.look()))
                        destination.ask_for(place, *request);
                }
                there.deliver(now, [&](block_place where, span<uint8_t> got) {
                    destination.take_block(where, got, 0);
                });
                stream.drain(destination);
                destination.settle(now);
                payload.resize(62);
                destination.make_block(place, { true, false }, payload);
                back.put(now + 20, place, payload, odds);
                back.deliver(now, [&](block_place where, span<uint8_t> got) {
                    source.take_block(where, got, 0);
                });
            }
            CPPUNIT_ASSERT_EQUAL(stream.length, stream.read);
            CPPUNIT_ASSERT(source.coset_repeats() > 50);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(harq_test);
