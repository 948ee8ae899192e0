// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/distortion_model.h"
#include <Eigen/LU>

namespace gr::ldpcl {

void distortion_sums::fade(double share)
{
    for (exact& sum : gram)
        sum *= share;
    for (exact& sum : cross)
        sum *= share;
    kept *= share;
}

distortion_sums distortion_sums::followed_by(const distortion_sums& later) const
{
    distortion_sums all = *this;
    all.fade(later.kept);
    for (size_t i = 0; i < gram.size(); i++)
        all.gram[i] += later.gram[i];
    for (size_t i = 0; i < terms; i++) {
        all.cross[i] += later.cross[i];
        all.powers[i] = powers[i].followed_by(later.powers[i]);
    }
    for (size_t i = 0; i < ici.size(); i++)
        all.ici[i] = ici[i].followed_by(later.ici[i]);
    all.passes += later.passes;
    return all;
}

// Over a flat channel the two images look alike. The priors then give the sum to the
// sender, whose image is the worse on a USRP.
std::optional<distortion_sums::sizes> distortion_sums::solve() const
{
    // Deviations: a USRP's images lie some 30 and 43 dB down, and the movement is as
    // fitted.
    constexpr double sent_image = 0.03, heard_image = 0.007, compression = 0.03,
                     movement = 0.3;
    const Eigen::Vector4d means(0, 0, 0, 1),
        deviations(sent_image, compression, heard_image, movement);
    const Eigen::Vector4cd priors = deviations.array().square().inverse().cast<exact>();
    Eigen::Matrix4cd loaded = Eigen::Map<const Eigen::Matrix4cd>(gram.data());
    loaded.diagonal() += priors;
    sizes found;
    Eigen::Map<Eigen::Vector4cd> solution(found.data());
    solution = loaded.inverse() * (Eigen::Map<const Eigen::Vector4cd>(cross.data()) +
                                   priors.cwiseProduct(means.cast<exact>()));
    return solution.allFinite() ? std::optional(found) : std::nullopt;
}

void distortion_model::learn(const distortion_sums& fresh)
{
    constexpr double least_evidence = 1e5; // an error of -50 dB
    constexpr float worst_image = 0.1f;    // no radio's is worse than -20 dB
    if (fresh.passes == 0)
        return;
    d_sums = d_sums.followed_by(fresh);
    const auto sizes = d_sums.solve();
    if (!sizes)
        d_sums = {};
    const complex found(sizes ? (*sizes)[distortion_terms::sent_image] : 0);
    d_image =
        d_sums.evidence() > least_evidence && std::abs(found) < worst_image ? found : 0;
}

} // namespace gr::ldpcl
