# SPDX-License-Identifier: GPL-3.0-or-later

# The presets' matrices, as string literals.
file(GLOB matrices CONFIGURE_DEPENDS code/matrices/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${matrices})
set(stored "")
foreach(path IN LISTS matrices)
    get_filename_component(name ${path} NAME_WE)
    file(READ ${path} text)
    string(APPEND stored "{ \"${name}\", R\"(${text})\" },\n")
endforeach()
file(CONFIGURE OUTPUT stored_matrices.inc CONTENT "${stored}")

# Everything but the blocks. Tests and benchmarks link these objects to reach inside.
file(GLOB core_sources CONFIGURE_DEPENDS
     base/*.cc code/*.cc lattice/*.cc frame/*.cc scheme/*.cc phy/*.cc mac/*.cc node/*.cc
     sim/*.cc air/*.cc server/*.cc)
add_library(ldpcl-core OBJECT ${core_sources})
target_include_directories(ldpcl-core PUBLIC . ${PROJECT_SOURCE_DIR}/include
                           PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(ldpcl-core PUBLIC gnuradio_ldpcl_EXPORTS
    # The kernels keep vectors in arrays, which ARM's scalable ones forbid; NEON serves.
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
target_link_libraries(ldpcl-core PUBLIC gnuradio::gnuradio-fft PkgConfig::fftw3f hwy::hwy fmt::fmt
                      Microsoft.GSL::GSL Threads::Threads ZLIB::ZLIB ${CMAKE_DL_LIBS})
# Eigen's own warnings are not ours.
get_target_property(eigen Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
target_include_directories(ldpcl-core SYSTEM PUBLIC ${eigen})

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU) # g++ 12 misfires on Boost's interval sets, and 14 on Eigen
    set_source_files_properties(phy/channel_basis.cc PROPERTIES COMPILE_OPTIONS -Wno-maybe-uninitialized)
    set_source_files_properties(mac/arq_sender.cc PROPERTIES COMPILE_OPTIONS -Wno-dangling-pointer)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64") # processors without it ignore the instruction
    set_source_files_properties(lattice/point_decoder.cc PROPERTIES COMPILE_OPTIONS -mprfchw)
endif()

file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(ldpcl-blocks OBJECT ${block_sources})
target_link_libraries(ldpcl-blocks PUBLIC ldpcl-core gnuradio::gnuradio-runtime)
# GNU Radio's headers take most of the time that a block takes to compile.
target_precompile_headers(ldpcl-blocks PRIVATE <gnuradio/block_detail.h> <gnuradio/sync_block.h>)

add_library(gnuradio-ldpcl SHARED)
target_include_directories(gnuradio-ldpcl PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gnuradio-ldpcl PUBLIC gnuradio::gnuradio-runtime
                      PRIVATE $<BUILD_INTERFACE:ldpcl-core> $<BUILD_INTERFACE:ldpcl-blocks>)
target_compile_features(gnuradio-ldpcl PUBLIC cxx_std_17)
set_target_properties(gnuradio-ldpcl PROPERTIES
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# The virtual USRP. UHD loads it, so it needs nothing of GNU Radio.
if(UHD_FOUND)
    file(GLOB device_sources CONFIGURE_DEPENDS device/*.cc)
    add_library(ldpcl-usrp MODULE ${device_sources} server/socket_link.cc server/socket_path.cc)
    target_include_directories(ldpcl-usrp PRIVATE .)
    target_include_directories(ldpcl-usrp SYSTEM PRIVATE ${UHD_INCLUDE_DIRS})
    target_link_libraries(ldpcl-usrp PRIVATE ${UHD_LIBRARIES} fmt::fmt Microsoft.GSL::GSL
                          Threads::Threads)
    set_target_properties(ldpcl-usrp PROPERTIES LIBRARY_OUTPUT_DIRECTORY uhd/modules)
else()
    message(STATUS "UHD 4 was not found, so there will be no virtual USRPs")
endif()
