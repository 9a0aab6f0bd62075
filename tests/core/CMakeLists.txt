file(GLOB support CONFIGURE_DEPENDS support/*.c)
file(GLOB_RECURSE programs CONFIGURE_DEPENDS test_*.c)
add_library(core_test_support OBJECT ${support})
target_link_libraries(core_test_support PRIVATE boltz_core_settings PkgConfig::CMOCKA)

foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  boltz_test(core_${name} SOURCES "${program}" LIBRARIES core_test_support boltz_core)
  # Tests that loop over instruction sets run again with the eight-lane kernels emulated.
  if(name MATCHES "_instructions$")
    boltz_test(core_${name}_emulated SOURCES "${program}" LIBRARIES core_test_support boltz_core_emulated)
  endif()
endforeach()
