find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(BOLTZ_JSON REQUIRED IMPORTED_TARGET GLOBAL json-c)

# Text, JSON and what the command-line programs share, for clients: no numerics.
file(GLOB text CONFIGURE_DEPENDS text/*.c program/*.c)
add_library(boltz_text STATIC ${text})
target_link_libraries(boltz_text PUBLIC PkgConfig::BOLTZ_JSON PRIVATE Threads::Threads m)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${text})
list(FILTER sources EXCLUDE REGEX "/dataset/netcdf/[^/]*$") # only boltz-netcdf has these
add_library(boltz_protocol STATIC ${sources})
target_link_libraries(boltz_protocol PUBLIC boltz_text boltz_core PRIVATE ZLIB::ZLIB)
