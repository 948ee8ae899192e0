# SPDX-License-Identifier: GPL-3.0-or-later
# A project of its own, built against an installed gr-ldpcl.
cmake_minimum_required(VERSION 3.20)
project(round_trip LANGUAGES CXX)

find_package(gnuradio-ldpcl 1.0 REQUIRED)
add_executable(round_trip round_trip.cc)
target_link_libraries(round_trip gnuradio::gnuradio-ldpcl)
