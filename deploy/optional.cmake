# Finding optional dependencies. That a package's files exist does not show that it works: Debian's openmpi-bin has a
# compiler wrapper but no headers. So each is used only if a small program builds with it, at every configuration.
include_guard(GLOBAL)

function(boltz_write_trial name header function)
  set(trial "${PROJECT_BINARY_DIR}/trials/${name}")
  file(WRITE "${trial}/main.c" "#include <${header}>\nvoid (*volatile used)(void) = (void (*)(void))${function};\n"
                               "int main(void) { return !used; }\n")
  set(trial "${trial}" PARENT_SCOPE)
endfunction()

# Sets `result` to whether the trial of `name` builds. It takes plain flags, because CMake stops at an imported target
# whose folders are missing.
function(boltz_try result name compile_flags link_flags)
  set(trial "${PROJECT_BINARY_DIR}/trials/${name}")
  try_compile(BOLTZ_TRIAL_BUILDS "${trial}" "${trial}/main.c" COMPILE_DEFINITIONS ${compile_flags}
              LINK_LIBRARIES ${link_flags} OUTPUT_VARIABLE log)
  file(WRITE "${trial}/log" "${log}")
  set(${result} ${BOLTZ_TRIAL_BUILDS} PARENT_SCOPE)
endfunction()

# Defines the target boltz_with_NAME, or else says why not. `wanted` is the value of the feature's option.
function(boltz_conclude name wanted found works compile_flags link_flags)
  if(works)
    add_library(boltz_with_${name} INTERFACE)
    # As system headers, whose warnings are not ours.
    list(TRANSFORM compile_flags REPLACE "^-I(.+)" "SHELL:-isystem \"\\1\"")
    target_compile_options(boltz_with_${name} INTERFACE ${compile_flags})
    target_link_libraries(boltz_with_${name} INTERFACE ${link_flags})
  elseif(found)
    message(STATUS "Building without ${name}, which is installed but unusable; see "
                   "${PROJECT_BINARY_DIR}/trials/${name}/log")
  elseif(wanted)
    message(STATUS "Building without ${name}, which is not installed")
  else()
    message(STATUS "Building without ${name}")
  endif()
endfunction()

# A library that pkg-config knows as `module`, and whose `header` declares `function`.
function(boltz_optional_library name wanted module header function)
  set(prefix BOLTZ_${name}_MODULE)
  set(found FALSE)
  set(works FALSE)
  if(wanted)
    unset(${prefix}_FOUND CACHE)
    pkg_check_modules(${prefix} QUIET ${module})
    set(found "${${prefix}_FOUND}")
  endif()
  set(link_flags ${${prefix}_LINK_LIBRARIES} ${${prefix}_LDFLAGS_OTHER})
  if(found)
    boltz_write_trial(${name} ${header} ${function})
    boltz_try(works ${name} "${${prefix}_CFLAGS}" "${link_flags}")
  endif()
  boltz_conclude(${name} "${wanted}" "${found}" ${works} "${${prefix}_CFLAGS}" "${link_flags}")
endfunction()

# CMake's own search ends the configuration if the compiler wrapper is broken, so the wrapper is tried first. Where
# there is none, the C compiler itself may know MPI.
function(boltz_optional_mpi wanted)
  set(found FALSE)
  set(works FALSE)
  if(wanted)
    find_program(MPI_C_COMPILER NAMES mpicc mpiicc mpigcc mpixlc HINTS ${MPI_HOME} ENV MPI_HOME ENV I_MPI_ROOT
                 PATH_SUFFIXES bin)
    set(compiler "${CMAKE_C_COMPILER}")
    if(MPI_C_COMPILER)
      set(found TRUE)
      set(compiler "${MPI_C_COMPILER}")
    endif()
    boltz_write_trial(MPI mpi.h MPI_Init_thread)
    execute_process(COMMAND "${compiler}" main.c -o main WORKING_DIRECTORY "${trial}" RESULT_VARIABLE status
                    OUTPUT_FILE "${trial}/log" ERROR_FILE "${trial}/log" TIMEOUT 120)
    if(status EQUAL 0)
      find_package(MPI QUIET COMPONENTS C)
    endif()
  endif()
  if(MPI_C_FOUND)
    set(found TRUE)
    list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE compile_flags)
    list(TRANSFORM MPI_C_COMPILE_DEFINITIONS PREPEND -D OUTPUT_VARIABLE definitions)
    list(APPEND compile_flags ${definitions} ${MPI_C_COMPILE_OPTIONS})
    set(link_flags ${MPI_C_LINK_FLAGS} ${MPI_C_LIBRARIES})
    boltz_try(works MPI "${compile_flags}" "${link_flags}")
  endif()
  boltz_conclude(MPI "${wanted}" ${found} ${works} "${compile_flags}" "${link_flags}")
endfunction()
