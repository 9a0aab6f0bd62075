pkg_check_modules(BOLTZ_CLIENT REQUIRED IMPORTED_TARGET libcurl uuid)

include("${PROJECT_SOURCE_DIR}/client/web/embed/embed.cmake")
set(folder "${PROJECT_SOURCE_DIR}/protocol/examples")
file(GLOB names CONFIGURE_DEPENDS RELATIVE "${folder}" "${folder}/*.*")
foreach(name IN LISTS names)
  list(APPEND examples "${name}" "${folder}/${name}")
endforeach()
boltz_embed(boltz_cli_examples boltz_examples ${examples})

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(boltz ${sources})
target_link_libraries(boltz PRIVATE boltz_text boltz_cli_examples PkgConfig::BOLTZ_CLIENT m)
add_dependencies(boltz boltz-solve)
