include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/boltz")
install(TARGETS boltz_library EXPORT boltz)
install(FILES "${PROJECT_SOURCE_DIR}/core/include/boltz.h" "${PROJECT_SOURCE_DIR}/core/include/boltz.f90"
        TYPE INCLUDE)
# The library is shared and its header needs no other, so the exported target is the whole CMake package.
install(EXPORT boltz NAMESPACE boltz:: FILE boltzConfig.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(boltzConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/boltzConfigVersion.cmake" DESTINATION "${package_dir}")

# Paths relative to the file itself stay right under `cmake --install --prefix` and DESTDIR.
file(RELATIVE_PATH include_from_lib "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(boltz.pc.in boltz.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/boltz.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(BOLTZ_PROGRAMS)
  install(TARGETS boltz boltzd boltz-solve)
  foreach(optional boltz-solve-mpi boltz-netcdf)
    if(TARGET ${optional})
      install(TARGETS ${optional})
    endif()
  endforeach()
  install(FILES man/boltz.1 man/boltzd.1 man/boltz-solve.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  install(FILES boltz.bash DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME boltz)
  install(FILES boltzd.service DESTINATION lib/systemd/system)
  set(shared_dir "${CMAKE_INSTALL_DATADIR}/boltzd")
  install(FILES "${PROJECT_SOURCE_DIR}/protocol/openapi.json" nginx.conf DESTINATION "${shared_dir}")
  install(PROGRAMS drain.sbatch DESTINATION "${shared_dir}")
  install(DIRECTORY "${PROJECT_SOURCE_DIR}/protocol/examples" DESTINATION "${shared_dir}")
  install(PROGRAMS "${PROJECT_SOURCE_DIR}/client/python/examples/shock.py" DESTINATION "${shared_dir}")
  set(BOLTZ_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where to install the Python package, under the prefix")
  install(DIRECTORY "${PROJECT_SOURCE_DIR}/client/python/boltz" DESTINATION "${BOLTZ_PYTHON_DIR}"
          PATTERN __pycache__ EXCLUDE)
  install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs/" TYPE DOC)
  install(FILES copyright TYPE DOC)
endif()
