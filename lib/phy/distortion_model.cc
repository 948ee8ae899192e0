// SPDX-License-Identifier: GPL-3.0-or-later
#include "phy/distortion_model.h"
#include <Eigen/LU>

namespace gr::ldpcl {

namespace {

struct posterior {
    Eigen::Vector4cd means;
    Eigen::Matrix4cd covariance;
};

// Over a flat channel the two images look alike. With nothing known of the receiver, the
// priors then give the sum to the sender, whose image is the worse on a USRP.
posterior posterior_of(const distortion_sums& sums)
{
    // Deviations: a USRP sends an image some 30 dB down, and the movement is as fitted.
    constexpr double sent_image = 0.03, compression = 0.03, movement = 0.3;
    const Eigen::Vector4cd means(0, 0, sums.prior.mean, 1);
    const Eigen::Vector4d deviations(
        sent_image, compression, sums.prior.deviation, movement);
    const Eigen::Vector4cd weights =
        deviations.array().square().inverse().cast<distortion_sums::exact>();
    Eigen::Matrix4cd loaded = Eigen::Map<const Eigen::Matrix4cd>(sums.gram.data());
    loaded.diagonal() += weights;
    const Eigen::Matrix4cd covariance = loaded.inverse();
    return { covariance * (Eigen::Map<const Eigen::Vector4cd>(sums.cross.data()) +
                           weights.cwiseProduct(means)),
             covariance };
}

} // namespace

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

std::optional<distortion_sums::sizes> distortion_sums::solve() const
{
    const posterior found = posterior_of(*this);
    sizes all;
    Eigen::Map<Eigen::Vector4cd>(all.data()) = found.means;
    return found.means.allFinite() ? std::optional(all) : std::nullopt;
}

image_belief distortion_sums::heard_image() const
{
    constexpr int term = distortion_terms::heard_image;
    const posterior found = posterior_of(*this);
    const double variance = found.covariance(term, term).real();
    return found.means.allFinite() && variance > 0
               ? image_belief{ found.means(term), std::sqrt(variance) }
               : prior;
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
