// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/stored_codes.h"

#include "code/code_impl.h"

namespace gr::ldpcl {

code::sptr stored_code(const std::string& name)
{
    static const std::map<std::string, std::string_view> files = {
#include "stored_matrices.inc"
    };
    return std::make_shared<code_impl>(parse_matrix(files.at(name)));
}

} // namespace gr::ldpcl
