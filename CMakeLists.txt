# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.20)
project(gr-ldpcl VERSION 1.1.0 LANGUAGES CXX C
        DESCRIPTION "LDPC lattice codes for full-duplex relay channels in GNU Radio")

option(LDPCL_TESTS "Build the C++ tests (needs CppUnit)" OFF)
option(LDPCL_BENCH "Build the benchmarks (needs Google Benchmark and IT++)" OFF)
option(LDPCL_STRICT "Fail on a warning, and compile each header alone" OFF)

set(LDPCL_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize")
set(python_dir "${GR_PYTHON_DIR}") # as the user gave it, before GNU Radio guesses

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
set(ENABLE_TESTING OFF CACHE BOOL "GNU Radio's own test support is not used")
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec fft)
find_package(Eigen3 REQUIRED NO_MODULE) # asked for 3.4, version 5 would decline
if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Eigen ${Eigen3_VERSION} is too old: 3.4 or later is needed")
endif()
find_package(PkgConfig REQUIRED)
pkg_check_modules(fftw3f REQUIRED IMPORTED_TARGET fftw3f)
find_package(fmt REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(Microsoft.GSL 4 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(UHD 4.0 QUIET CONFIG)

# Without contraction every SIMD target rounds alike; without traps, selects vectorise.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-trapping-math -fno-math-errno
                    $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow>) # misfires in fmt 9

if(LDPCL_STRICT)
    add_compile_options(-Werror)
endif()
if(LDPCL_SANITIZE)
    add_compile_options(-fsanitize=${LDPCL_SANITIZE} -fno-sanitize-recover=all -DLDPCL_SANITIZE)
    add_link_options(-fsanitize=${LDPCL_SANITIZE})
endif()

add_subdirectory(lib)
add_subdirectory(python/ldpcl)
if(LDPCL_TESTS)
    enable_testing()
    add_subdirectory(tests/cpp)
    add_subdirectory(tests/fuzz)
endif()
if(LDPCL_BENCH)
    add_subdirectory(bench)
endif()
if(LDPCL_STRICT)
    include(cmake/headers.cmake)
endif()
include(cmake/install.cmake)
include(cmake/debian.cmake)
