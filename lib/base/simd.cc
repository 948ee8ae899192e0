// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/simd.h"

#include "base/require.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/simd.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::ldpcl::HWY_NAMESPACE {
int64_t running_target() { return HWY_TARGET; }
} // namespace gr::ldpcl::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ldpcl {
namespace {

HWY_EXPORT(running_target);

const std::vector<int64_t>& available()
{
    static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

} // namespace

std::vector<std::string> simd_targets()
{
    std::vector<std::string> names;
    for (const int64_t target : available())
        names.emplace_back(hwy::TargetName(target));
    return names;
}

std::string simd_target()
{
    return hwy::TargetName(HWY_DYNAMIC_DISPATCH(running_target)());
}

void use_simd_target(const std::string& name)
{
    int64_t chosen = 0;
    for (const int64_t target : available())
        if (name == hwy::TargetName(target))
            chosen = target;
    require(chosen != 0 || name.empty(), "this machine has no SIMD target '{}'", name);
    hwy::SetSupportedTargetsForTest(chosen);
}

} // namespace gr::ldpcl
#endif
