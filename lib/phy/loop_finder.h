/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "base/span.h"
#include "phy/sample_window.h"

#include <optional>

namespace gr::ldpcl {

/*!
 * \brief Finds where the relay's own signal comes back.
 *
 * A radio's filters delay it by some tens of samples, which change with the sample rate.
 * The destination needs the relay's slots on time, and the canceller needs the echo
 * within the cyclic prefix.
 */
class loop_finder
{
public:
    static constexpr int longest = 512; //!< in samples, either way

    //! Whether the next look() would do anything but count.
    bool wants_look() const;

    /*!
     * Looks round sample \p expected for \p sent, which fills so many \p elements.
     * Returns by how much it is late, once two slots in a row agree on that. It may
     * mirror \p sent.
     */
    std::optional<int> look(span<complex> sent,
                            size_t elements,
                            const sample_window& heard,
                            int64_t expected);

    bool found() const { return d_found; }
    //! Whether what it found was the mirror image of what it was given.
    bool found_mirrored() const { return d_found && d_mirrored; }

    //! Whether the echo has been found, or has plainly failed to come.
    bool settled() const
    {
        constexpr uint64_t enough = 4; // looks: two chances of two in a row
        return d_found || d_looks >= enough;
    }

private:
    static std::optional<int> lag_of(span<const complex> sent,
                                     size_t elements,
                                     const sample_window& heard,
                                     int64_t expected);

    bool d_found = false, d_mirrored = false;
    uint64_t d_looks = 0;
    std::optional<int> d_last;
};

} // namespace gr::ldpcl
