find_package(PkgConfig REQUIRED)
pkg_check_modules(CPPUNIT REQUIRED IMPORTED_TARGET cppunit)

file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cc)
add_executable(ldpcl-tests main.cc ${suites})
target_link_libraries(ldpcl-tests PRIVATE ldpcl-core ldpcl-blocks PkgConfig::CPPUNIT)
target_compile_definitions(ldpcl-tests PRIVATE LDPCL_STORED="${PROJECT_SOURCE_DIR}/tests/stored")
foreach(suite IN LISTS suites)
    get_filename_component(name ${suite} NAME_WE)
    add_test(NAME ${name} COMMAND ldpcl-tests ${name})
endforeach()

add_executable(fingerprint ../arm/fingerprint.cc)
target_link_libraries(fingerprint PRIVATE ldpcl-core)
add_executable(round_trip EXCLUDE_FROM_ALL ../../examples/cpp/round_trip.cc) # for the linters
target_link_libraries(round_trip PRIVATE gnuradio-ldpcl)
