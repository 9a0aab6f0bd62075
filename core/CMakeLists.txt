find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
pkg_check_modules(BOLTZ_NUMERICS REQUIRED IMPORTED_TARGET GLOBAL fftw3 gsl muparser)
find_library(BOLTZ_FFTW_THREADS fftw3_threads HINTS ${BOLTZ_NUMERICS_LIBRARY_DIRS} REQUIRED)

add_library(boltz_core_settings INTERFACE)
target_include_directories(boltz_core_settings INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
target_link_libraries(boltz_core_settings INTERFACE ${BOLTZ_FFTW_THREADS} PkgConfig::BOLTZ_NUMERICS Threads::Threads m)

function(boltz_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE boltz_core_settings)
  # ISO C mode would otherwise forbid fused multiply-adds.
  target_compile_options(${name} PRIVATE -ffp-contract=fast -fno-math-errno -fopenmp-simd)
  # A parent project that sets no build type still gets optimised numerics.
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O3>)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
endfunction()

# Only files named *_avx2.c and *_avx512.c get more than the portable instruction set.
file(GLOB_RECURSE portable CONFIGURE_DEPENDS *.c)
file(GLOB_RECURSE avx2 CONFIGURE_DEPENDS *_avx2.c)
file(GLOB_RECURSE avx512 CONFIGURE_DEPENDS *_avx512.c)
set(detection "${CMAKE_CURRENT_SOURCE_DIR}/base/instructions.c")
# libboltz runs in another's process, so it has its own forms of whatever could end that.
set(for_programs base/threads_openmp.c numerics/formula/engine_muparser.c)
set(for_guests base/threads_guest.c numerics/formula/engine_guest.c)
file(GLOB alternatives ${for_programs} ${for_guests})
list(REMOVE_ITEM portable ${avx2} ${avx512} ${detection} ${alternatives})

boltz_objects(boltz_portable ${portable})
boltz_objects(boltz_avx2 ${avx2})
boltz_objects(boltz_avx512 ${avx512})
boltz_objects(boltz_detection ${detection})
boltz_objects(boltz_openmp ${for_programs})
boltz_objects(boltz_guest ${for_guests})
target_link_libraries(boltz_openmp PRIVATE OpenMP::OpenMP_C)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2_flags -mavx2 -mfma)
  target_compile_options(boltz_avx2 PRIVATE ${avx2_flags})
  target_compile_options(boltz_avx512 PRIVATE ${avx2_flags} -mavx512f -mavx512dq -mavx512vl)
endif()
set(common $<TARGET_OBJECTS:boltz_portable> $<TARGET_OBJECTS:boltz_avx2>)
set(objects ${common} $<TARGET_OBJECTS:boltz_avx512> $<TARGET_OBJECTS:boltz_detection>)

# Everything, for the project's own programs.
add_library(boltz_core STATIC ${objects} $<TARGET_OBJECTS:boltz_openmp>)
target_link_libraries(boltz_core PUBLIC boltz_core_settings OpenMP::OpenMP_C)

# libboltz: only what include/boltz.h declares.
add_library(boltz_library SHARED ${objects} $<TARGET_OBJECTS:boltz_guest>)
add_library(boltz::boltz ALIAS boltz_library)
target_link_libraries(boltz_library PRIVATE boltz_core_settings)
target_include_directories(boltz_library INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(boltz_library PROPERTIES OUTPUT_NAME boltz EXPORT_NAME boltz VERSION ${PROJECT_VERSION}
                                               SOVERSION 0)

# The eight-lane kernels compiled to narrower instructions, so that any test machine runs their logic.
if(BOLTZ_TESTS)
  boltz_objects(boltz_emulation ${avx512} ${detection})
  target_compile_options(boltz_emulation PRIVATE ${avx2_flags} -Wno-psabi)
  target_compile_definitions(boltz_emulation PRIVATE BOLTZ_EMULATE_AVX512)
  add_library(boltz_core_emulated STATIC ${common} $<TARGET_OBJECTS:boltz_emulation> $<TARGET_OBJECTS:boltz_openmp>)
  target_link_libraries(boltz_core_emulated PUBLIC boltz_core_settings OpenMP::OpenMP_C)
endif()
