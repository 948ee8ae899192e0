// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/listening_block.h"
#include "blocks/radio_monitor.h"
#include "node/radio_node.h"

namespace gr::ldpcl {

//! A listening block that runs a node, and tells of its state.
class node_block : public listening_block
{
protected:
    using listening_block::listening_block;

    virtual radio_node& node() const = 0;
    //! Adds what the radio's sink has reported, if there is one.
    virtual void describe_sink(radio_status& /*status*/) const {}

    radio_status locked_status() const;
    //! On the radio's clock, of one past the last sample sent; empty before the first.
    std::optional<double> locked_end_time() const;
    //! Publishes on the message ports, when that is due.
    void show();
    //! Logs a mismatch of plans, once for as long as it lasts.
    void warn_of(const std::string& mismatch);

    sample_window& samples() final { return node().samples(); }
    void jump(int64_t index) final { node().jump(index); }
    void expect_samples(bool more) final { node().expect_samples(more); }
    void interrupt() final { node().interrupt(); }
    bool is_done() const override { return node().is_done(); }

private:
    radio_status measured() const;

    radio_monitor d_monitor{ *this, messages() };
    std::string d_warned;
};

} // namespace gr::ldpcl
