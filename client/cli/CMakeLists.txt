pkg_check_modules(BOLTZ_CLIENT REQUIRED IMPORTED_TARGET libcurl uuid)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(boltz ${sources})
target_link_libraries(boltz PRIVATE boltz_text PkgConfig::BOLTZ_CLIENT m)
