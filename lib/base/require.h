// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::ldpcl {

template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> cause, Args&&... args)
{
    throw std::invalid_argument(fmt::format(cause, std::forward<Args>(args)...));
}

template <typename... Args>
void require(bool condition, fmt::format_string<Args...> cause, Args&&... args)
{
    if (!condition)
        refuse(cause, std::forward<Args>(args)...);
}

template <typename T>
T require_positive(const char* name, T value)
{
    require(std::isfinite(value) && value > 0,
            "{} must be positive and finite, not {}",
            name,
            value);
    return value;
}

template <typename T>
T require_within(const char* name, T value, T least, T most)
{
    require(value >= least && value <= most,
            "{} must be from {} to {}, not {}",
            name,
            least,
            most,
            value);
    return value;
}

//! Python passes None as a null pointer.
template <typename Pointer>
const Pointer& require_given(const char* name, const Pointer& pointer)
{
    require(pointer != nullptr, "{} is missing", name);
    return pointer;
}

} // namespace gr::ldpcl
