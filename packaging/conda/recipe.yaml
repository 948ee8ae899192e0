# For rattler-build; scripts/conda runs it.
package:
  name: gr-ldpcl
  version: 1.1.0

source:
  path: ../..

build:
  number: 0
  script:
    - cmake -S . -B build -G Ninja -Wno-author ${CMAKE_ARGS} -DCMAKE_INSTALL_PREFIX="$PREFIX"
      -DCMAKE_PREFIX_PATH="$PREFIX" -DPYTHON_EXECUTABLE="$PYTHON" -DGR_PYTHON_DIR="$SP_DIR"
    - cmake --build build --parallel "$CPU_COUNT"
    - cmake --install build --strip

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - eigen
    - fftw
    - fmt
    - gmp
    - gnuradio-core 3.10.*
    # So that Python, UHD and the rest are those of a whole GNU Radio.
    - gnuradio-grc
    - gnuradio-qtgui
    - gnuradio-soapy
    - gnuradio-uhd
    - libboost-devel
    - libhwy
    - ms-gsl
    - pybind11
    - pybind11-abi
    - python
    - spdlog
    - uhd
    - volk
    - zlib
  run:
    # The bindings suit only the GNU Radio that they were built against.
    - ${{ pin_compatible('gnuradio-core', lower_bound='x.x.x', upper_bound='x.x.x') }}
    - gnuradio-grc
    - gnuradio-qtgui
    - gnuradio-soapy
    - gnuradio-uhd
    - matplotlib-base
    - numpy
    - python
    - pyyaml
    - qwt ==6.3.0 *_0  # later builds are for Qt 6, with which GNU Radio's Qt 5 plots abort
    - scipy
    - tqdm

tests:
  - script:
      - test "$(ldpcl --version)" = "$PKG_VERSION"
      - bash packaging/try
    files:
      source:
        - packaging/try

about:
  summary: LDPC lattice codes for full-duplex relay channels in GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
