// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fuzzer/FuzzedDataProvider.h>

#include <cstdlib>

inline void insist(bool condition)
{
    if (!condition)
        std::abort();
}

inline size_t up_to(FuzzedDataProvider& script, size_t most)
{
    return script.ConsumeIntegralInRange<size_t>(0, most);
}
