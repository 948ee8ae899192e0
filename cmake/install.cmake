# SPDX-License-Identifier: GPL-3.0-or-later
# Where everything goes, and how other projects find it.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-ldpcl)
set(blocks_dir ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)

# Debian's Python looks in other folders under /usr than under /usr/local, so ask it.
if(NOT python_dir)
    execute_process(COMMAND ${PYTHON_EXECUTABLE} -I -c "
import os, site, sys
paths = [os.path.relpath(path, sys.argv[1]) for path in site.getsitepackages()]
own = 'lib/python%d.%d/site-packages' % sys.version_info[:2]
print(next((path for path in paths if path.startswith('lib')), own), end='')"
        ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE python_dir COMMAND_ERROR_IS_FATAL ANY)
endif()
cmake_path(ABSOLUTE_PATH python_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
           OUTPUT_VARIABLE python_root)
set(package_dir ${python_dir}/gnuradio/ldpcl)

# The command and the bindings find the rest by relative paths, whatever the prefix.
file(RELATIVE_PATH to_library ${python_root}/gnuradio/ldpcl ${CMAKE_INSTALL_FULL_LIBDIR})
if(NOT CMAKE_INSTALL_PREFIX STREQUAL "/usr")
    set_target_properties(ldpcl_python PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}"
                          INSTALL_RPATH_USE_LINK_PATH ON)
    set_target_properties(gnuradio-ldpcl PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
file(RELATIVE_PATH package_root ${CMAKE_INSTALL_FULL_BINDIR} ${python_root})
file(RELATIVE_PATH blocks_root ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_PREFIX}/${blocks_dir})
configure_file(apps/ldpcl.in installed/ldpcl @ONLY)

install(PROGRAMS ${PROJECT_BINARY_DIR}/installed/ldpcl TYPE BIN)
install(TARGETS gnuradio-ldpcl EXPORT targets)
install(TARGETS ldpcl_python DESTINATION ${package_dir})
if(TARGET ldpcl-usrp) # under /usr, UHD finds it there by itself
    set_target_properties(ldpcl-usrp PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ldpcl-usrp DESTINATION ${CMAKE_INSTALL_LIBDIR}/uhd/modules)
endif()
install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(DIRECTORY python/ldpcl/ DESTINATION ${package_dir}
        FILES_MATCHING PATTERN *.py PATTERN *.yaml
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY grc/ DESTINATION ${blocks_dir})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/ldpcl)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CITATION.cff CONTRIBUTING.md LICENSE TYPE DOC)
install(FILES MANIFEST.yml DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/manifests/ldpcl)

install(EXPORT targets NAMESPACE gnuradio:: FILE gnuradio-ldpclTargets.cmake
        DESTINATION ${config_dir})
write_basic_package_version_file(gnuradio-ldpclConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-ldpclConfig.cmake
        ${PROJECT_BINARY_DIR}/gnuradio-ldpclConfigVersion.cmake DESTINATION ${config_dir})

foreach(script announce uninstall)
    configure_file(cmake/${script}.cmake.in ${script}.cmake @ONLY)
endforeach()
install(SCRIPT ${PROJECT_BINARY_DIR}/announce.cmake)

add_custom_target(uninstall ${CMAKE_COMMAND} -P ${PROJECT_BINARY_DIR}/uninstall.cmake)
