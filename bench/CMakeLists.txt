find_package(benchmark REQUIRED)
find_library(ITPP itpp REQUIRED)

add_executable(ldpcl-bench binary_decoders.cc lattice_chain.cc flowgraphs.cc)
target_compile_definitions(ldpcl-bench PRIVATE CODES="${CMAKE_CURRENT_SOURCE_DIR}/codes")
target_link_libraries(ldpcl-bench PRIVATE ldpcl-core ldpcl-blocks gnuradio::gnuradio-blocks
                      gnuradio::gnuradio-fec ${ITPP}
                      benchmark::benchmark_main)

add_executable(decoder-rate decoder_rate.cc)
target_link_libraries(decoder-rate PRIVATE ldpcl-core)

add_executable(slot-times slot_times.cc)
target_link_libraries(slot-times PRIVATE ldpcl-core)

# decoder.py unpacks an earlier commit here.
set(earlier ${CMAKE_CURRENT_BINARY_DIR}/earlier)
file(GLOB earlier_sources ${earlier}/lib/base/*.cc ${earlier}/lib/code/*.cc)
if(earlier_sources)
    add_executable(earlier-decoder-rate EXCLUDE_FROM_ALL decoder_rate.cc ${earlier_sources})
    target_include_directories(earlier-decoder-rate PRIVATE ${earlier}/lib ${earlier}/include)
    target_compile_definitions(earlier-decoder-rate PRIVATE
                               $<TARGET_PROPERTY:ldpcl-core,INTERFACE_COMPILE_DEFINITIONS>)
    target_link_libraries(earlier-decoder-rate PRIVATE
                          $<TARGET_PROPERTY:ldpcl-core,INTERFACE_LINK_LIBRARIES>)
endif()
