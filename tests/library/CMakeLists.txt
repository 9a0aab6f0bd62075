# These link the shared library, as a user's program does.
set(host_libraries boltz_library PkgConfig::BOLTZ_NUMERICS m ${CMAKE_DL_LIBS})
boltz_test(library_test_threads SOURCES test_threads.c gas.c LIBRARIES ${host_libraries})
# A sanitizer must own the allocator that this one replaces.
if(NOT BOLTZ_SANITIZE)
  boltz_test(library_test_allocations SOURCES test_allocations.c allocator.c gas.c LIBRARIES ${host_libraries})
endif()
