# The baselines are not built here: the benchmark compiles them for the processor at hand.
add_executable(boltz-hot-loops hot_loops.c peak.c)
target_link_libraries(boltz-hot-loops PRIVATE core_test_support boltz_core PkgConfig::CMOCKA)
set_source_files_properties(peak.c PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast")

# FINUFFT is loaded when this runs, so the build does not need it.
add_executable(boltz-transform transform.c)
target_link_libraries(boltz-transform PRIVATE core_test_support boltz_core PkgConfig::CMOCKA ${CMAKE_DL_LIBS})
