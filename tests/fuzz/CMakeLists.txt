# tests/fuzz/run builds the fuzzers with Clang. Compiling the targets here keeps them building and linted.
file(GLOB targets CONFIGURE_DEPENDS *.c)
add_library(fuzz_targets OBJECT ${targets})
target_link_libraries(fuzz_targets PRIVATE boltz_protocol)
