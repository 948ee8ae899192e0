// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/require.h"
#include "lattice/kernels.h"
#include "lattice/mapper.h"

namespace gr::ldpcl {
namespace {

class cube_mapper final : public mapper
{
public:
    cube_mapper(const lattice& lattice, const std::vector<int32_t>& sizes)
        : d_lattice(lattice),
          d_maker(lattice),
          d_sizes(sizes),
          d_sides(box_sides(lattice, sizes))
    {
        // Only then does the box's lattice lie inside the coding lattice.
        const int period = 1 << lattice.levels();
        for (size_t i = 0; i < sizes.size(); i++)
            require(d_sides[i] % period == 0,
                    "L = {} at coordinate {} must be a multiple of {}",
                    sizes[i],
                    i,
                    period / lattice.weights()[i]);
    }

    std::unique_ptr<mapper> clone() const override
    {
        return std::make_unique<cube_mapper>(*this);
    }
    std::vector<int32_t> sizes() const override { return d_sizes; }

    void point(const uint8_t* digits, int32_t* u) override
    {
        kernels().place(digits, d_lattice.weights().data(), u, d_lattice.n());
        d_maker.complete(u);
    }

    void shape(int32_t* u) override { kernels().wrap(u, d_sides.data(), d_lattice.n()); }

    void index(const int32_t* u, uint8_t* digits) override
    {
        kernels().digits(
            u, d_lattice.weights().data(), d_sizes.data(), digits, d_lattice.n());
    }

private:
    const lattice& d_lattice;
    point_maker d_maker;
    std::vector<int32_t> d_sizes, d_sides;
};

} // namespace

std::vector<int32_t> box_sides(const lattice& lattice, const std::vector<int32_t>& sizes)
{
    std::vector<int32_t> sides = lattice.weights();
    for (size_t i = 0; i < sides.size(); i++)
        sides[i] *= sizes[i];
    return sides;
}

std::unique_ptr<mapper> make_cube_mapper(const lattice& lattice,
                                         const std::vector<int32_t>& sizes)
{
    return std::make_unique<cube_mapper>(lattice, sizes);
}

} // namespace gr::ldpcl
