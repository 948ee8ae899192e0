// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/fourier.h"

#include <gnuradio/fft/fft.h>

#include <memory>

namespace gr::ldpcl {

template <typename Transform>
void fourier::plan(size_t size)
{
    const auto transform = std::make_shared<Transform>(static_cast<int>(size));
    d_input = transform->get_inbuf();
    d_output = transform->get_outbuf();
    d_execute = [transform] { transform->execute(); };
}

fourier::fourier(size_t size, direction way)
{
    if (way == forward)
        plan<fft::fft_complex_fwd>(size);
    else
        plan<fft::fft_complex_rev>(size);
}

} // namespace gr::ldpcl
