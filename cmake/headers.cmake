# SPDX-License-Identifier: GPL-3.0-or-later
# Compiles each header alone, so that none leans on what was included before it.

# Whether the source of the same name includes it first. That proves as much, unless
# headers are precompiled for it.
function(opens_its_source result header)
    string(REGEX REPLACE "\\.h$" ".cc" source ${PROJECT_SOURCE_DIR}/${header})
    set(first "")
    if(EXISTS ${source})
        file(STRINGS ${source} first REGEX "^#include" LIMIT_COUNT 1)
    endif()
    string(REPLACE "#include \"" "\"lib/" first "${first}")
    string(COMPARE EQUAL "${first}" "\"${header}\"" same)
    set(${result} ${same} PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     include/*.h lib/*.h python/*.h tests/*.h bench/*.h)
list(FILTER headers EXCLUDE REGEX "^tests/fuzz/") # only clang has what they include
set(sources "")
foreach(header IN LISTS headers)
    if(header MATCHES "^lib/" AND NOT header MATCHES "^lib/blocks/")
        opens_its_source(proved ${header})
        if(proved)
            continue()
        endif()
    endif()
    file(CONFIGURE OUTPUT headers/${header}.cc
         CONTENT "#include \"${PROJECT_SOURCE_DIR}/${header}\"\n")
    list(APPEND sources ${PROJECT_BINARY_DIR}/headers/${header}.cc)
endforeach()
find_package(pybind11 REQUIRED)
add_library(ldpcl-headers OBJECT ${sources})
target_compile_options(ldpcl-headers PRIVATE -O0)
target_link_libraries(ldpcl-headers PRIVATE ldpcl-core gnuradio::gnuradio-runtime pybind11::module)
