# SPDX-License-Identifier: GPL-3.0-or-later
# Settings for "cpack -G DEB"; scripts/deb runs it.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-ldpcl project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Blocks, a simulator and a radio modem for one-way and two-way relays.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# The bindings suit only the Python and the GNU Radio that they were built against.
math(EXPR next_python "${PYTHON_VERSION_MINOR} + 1")
math(EXPR next_radio "${Gnuradio_VERSION_PATCH} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
       "gnuradio (>= 3.10.${Gnuradio_VERSION_PATCH})" "gnuradio (<< 3.10.${next_radio})"
       "python3 (>= 3.${PYTHON_VERSION_MINOR})" "python3 (<< 3.${next_python})"
       python3-matplotlib python3-numpy python3-scipy python3-tqdm python3-yaml)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gir1.2-gtk-3.0)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-mpi4py")

file(CONFIGURE OUTPUT debian/triggers CONTENT "activate-noawait ldconfig\n")
file(CONFIGURE OUTPUT debian/prerm CONTENT "#!/bin/sh\nset -e\npy3clean -p gr-ldpcl\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${PROJECT_BINARY_DIR}/debian/triggers ${PROJECT_BINARY_DIR}/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
