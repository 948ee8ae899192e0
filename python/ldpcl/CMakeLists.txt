# SPDX-License-Identifier: GPL-3.0-or-later
find_package(pybind11 REQUIRED)

# The build tree holds a working package, its Python files linked to the source.
set(package_dir ${PROJECT_BINARY_DIR}/python/gnuradio/ldpcl)
file(MAKE_DIRECTORY ${package_dir})
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM entries CMakeLists.txt bindings __pycache__)
foreach(entry IN LISTS entries)
    if(NOT EXISTS ${package_dir}/${entry}) # made again, it would fail a program that is importing
        file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${package_dir}/${entry} SYMBOLIC)
    endif()
endforeach()

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(ldpcl_python NO_EXTRAS ${binding_sources})
target_include_directories(ldpcl_python PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(ldpcl_python PRIVATE LDPCL_VERSION="${PROJECT_VERSION}")
# Bindings share types only if they name pybind11's internals alike. The GNU Radio of
# conda-forge leaves the compiler out of that name, and says so in its own macros.
file(STRINGS ${Gnuradio_DIR}/GrPybind.cmake nameless REGEX "PYBIND11_BUILD_ABI=\"\"")
if(nameless)
    target_compile_definitions(ldpcl_python PRIVATE PYBIND11_COMPILER_TYPE="" PYBIND11_BUILD_ABI="")
endif()
target_compile_options(ldpcl_python PRIVATE -O1) # glue: it builds much faster so
target_precompile_headers(ldpcl_python PRIVATE <gnuradio/sync_block.h> <pybind11/numpy.h>
                          <pybind11/stl.h>)
target_link_libraries(ldpcl_python PRIVATE gnuradio-ldpcl fmt::fmt Microsoft.GSL::GSL)
set_target_properties(ldpcl_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package_dir})

set(package_root ../python) # from the command's own folder
set(blocks_root ${PROJECT_SOURCE_DIR}/grc)
configure_file(${PROJECT_SOURCE_DIR}/apps/ldpcl.in ${PROJECT_BINARY_DIR}/bin/ldpcl @ONLY)
