find_package(benchmark REQUIRED)
find_library(ITPP itpp REQUIRED)

add_executable(ldpcl-bench binary_decoders.cc lattice_chain.cc flowgraphs.cc)
target_compile_definitions(ldpcl-bench PRIVATE CODES="${CMAKE_CURRENT_SOURCE_DIR}/codes")
target_link_libraries(ldpcl-bench PRIVATE ldpcl-core ldpcl-blocks gnuradio::gnuradio-blocks
                      gnuradio::gnuradio-fec ${ITPP}
                      benchmark::benchmark_main)
