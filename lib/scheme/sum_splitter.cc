/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scheme/sum_splitter.h"

#include "base/require.h"

#include <boost/integer/mod_inverse.hpp>
#include <numeric>

namespace gr::ldpcl {

codebook::sptr common_book(const std::array<codebook::sptr, 2>& books)
{
    const std::vector<int>&first = impl(*books[0]).options().sizes,
          &second = impl(*books[1]).options().sizes;
    if (books[0]->checksum() == books[1]->checksum())
        return books[0];
    require(first.size() == second.size() &&
                books[0]->resized(second)->checksum() == books[1]->checksum(),
            "the two terminals' codebooks may differ only in their sizes L");
    std::vector<int> sizes(first.size());
    std::transform(
        first.begin(), first.end(), second.begin(), sizes.begin(), std::lcm<int, int>);
    return books[0]->resized(sizes);
}

int inverse_weight(const split& split, int weight)
{
    if (require_within("a weight", weight, 1, 255) == 1)
        return 1;
    // This many times any lattice point has a resolution of zero.
    int period = impl(split).modulus();
    if (impl(split).type() == split_impl::kind::whole) {
        period = 2;
        for (const int32_t side : impl(*split.book()).sides()) {
            period = std::lcm(period, 2 * side);
            require(period <= 4096,
                    "weights other than 1 need sizes L with a smaller common multiple");
        }
    }
    require(std::gcd(weight, period) == 1,
            "the weight {} is not coprime to the L(r) of split {}",
            weight,
            split.name());
    return boost::integer::mod_inverse(weight % period, period);
}

signal_set::sptr sum_of_two(const codebook& book)
{
    signal_model sum = book.model();
    sum.edges.clear();
    sum.gaussian = true;
    sum.offset *= 2;
    sum.scale *= M_SQRT1_2;
    return make_signal_set(std::move(sum));
}

sum_splitter::sum_splitter(const two_way_plan& plan, int side)
    : sum_splitter(plan.split, plan.weights.at(side), plan.weights.at(1 - side))
{
}

sum_splitter::sum_splitter(split::sptr split, int own_weight, int other_weight)
    : d_split(std::move(split)),
      d_resolver(*d_split),
      d_own_weight(own_weight),
      d_inverse(inverse_weight(*d_split, other_weight))
{
}

void sum_splitter::extract(const int32_t* relayed, const int32_t* own, int32_t* other)
{
    const size_t n = d_split->book()->n();
    d_resolver.represent(relayed, other);
    add_points(other, -d_own_weight, own, other, n);
    d_resolver.resolve(other, other);
    if (d_inverse == 1)
        return;
    d_resolver.represent(other, other);
    add_points(other, d_inverse - 1, other, other, n);
    d_resolver.resolve(other, other);
}

} // namespace gr::ldpcl
