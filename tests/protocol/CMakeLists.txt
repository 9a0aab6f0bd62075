add_library(protocol_samples STATIC samples.c)
target_link_libraries(protocol_samples PUBLIC boltz_protocol)

file(GLOB programs CONFIGURE_DEPENDS test_*.c)
foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  boltz_test(protocol_${name} SOURCES "${program}" LIBRARIES protocol_samples core_test_support)
  set_tests_properties(protocol_${name} PROPERTIES WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
endforeach()
