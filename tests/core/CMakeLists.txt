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

# The objects come first, so libboltz's engine for formulas takes the place of the programs'.
boltz_test(core_test_formula_guest SOURCES numerics/formula/test_formula.c $<TARGET_OBJECTS:boltz_guest>
           LIBRARIES core_test_support boltz_core)

# These take too long for the brief run under sanitizers; the others pass through the same code.
set_tests_properties(core_test_accuracy_sweep core_test_all_algorithms core_test_choices core_test_evolution core_test_binary
                     core_test_polar core_test_readout core_test_rough core_test_rough_resume core_test_mixture
                     core_test_potential core_test_driven core_test_symmetric_instructions_emulated
                     core_test_polar_instructions_emulated core_test_pairs_instructions_emulated
                     PROPERTIES LABELS unsanitized)
