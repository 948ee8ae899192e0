// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "scheme/transport.h"
#include "scheme/wyner_ziv.h"

#include <fmt/ranges.h>

namespace gr::ldpcl {

// Even, as the header needs. Under 4 a description tells hardly anything.
std::vector<int> compression::moduli() { return { 4, 6, 8, 12, 16, 32 }; }

compression::sptr compression::make(const codebook::sptr& book, int modulus)
{
    return sptr(new compression(require_given("the codebook", book), modulus));
}

compression::compression(const codebook::sptr& book, int modulus)
    : d_book(book), d_modulus(modulus)
{
    const std::vector<int> all = moduli();
    require(std::count(all.begin(), all.end(), modulus) > 0,
            "the modulus must be one of {}, not {}",
            fmt::join(all, ", "),
            modulus);
    constexpr int shortest = 4 * header_samples; // so that most samples get the full step
    require(book->n() >= shortest,
            "compressing needs blocks of {} or more, not {}",
            shortest,
            book->n());
    d_words = transport_for(impl(*book), modulus);
}

double compression::step_for(double relay_snr, double direct_snr) const
{
    require_positive("the relay's SNR", relay_snr);
    require_within("the direct link's SNR", direct_snr, 0.0, 1e30);
    return step_spanning(
        usual_deviations, 1 / relay_snr + 1 / (1 + direct_snr), d_modulus);
}

} // namespace gr::ldpcl
