option(BOLTZ_POSTGRES "Build the PostgreSQL store, if libpq is installed" ON)
option(BOLTZ_MPI "Build boltz-solve-mpi, if MPI is installed" ON)

find_package(Threads REQUIRED)
pkg_check_modules(BOLTZ_SERVICE REQUIRED IMPORTED_TARGET libmicrohttpd sqlite3 uuid)

# What the daemon and the solver share.
add_library(boltz_process STATIC base/clock.c base/file.c base/system.c solve/task.c)
target_link_libraries(boltz_process PUBLIC boltz_protocol Threads::Threads)

add_library(boltz_solver OBJECT solve/files.c solve/main.c solve/run.c solve/worker.c)
target_link_libraries(boltz_solver PUBLIC boltz_process)
add_executable(boltz-solve solve/team_alone.c)
target_link_libraries(boltz-solve PRIVATE boltz_solver)

# A program of its own, so that boltz-solve starts quickly and runs where MPI is not installed.
if(BOLTZ_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(BOLTZ_MPI AND MPI_C_FOUND)
  add_executable(boltz-solve-mpi solve/team_mpi.c)
  target_link_libraries(boltz-solve-mpi PRIVATE boltz_solver MPI::MPI_C)
else()
  message(STATUS "Building without MPI")
endif()

include("${PROJECT_SOURCE_DIR}/client/web/embed/embed.cmake")
boltz_embed(boltz_api_description boltz_api_assets /v1/openapi.json "${PROJECT_SOURCE_DIR}/protocol/openapi.json")

file(GLOB daemon CONFIGURE_DEPENDS http/*.c options/*.c pool/*.c store/*.c)
list(FILTER daemon EXCLUDE REGEX "/postgres[a-z_]*\\.c$")
add_executable(boltzd main.c base/log.c base/stop.c base/watch.c ${daemon})
target_link_libraries(boltzd PRIVATE boltz_process boltz_web boltz_api_description PkgConfig::BOLTZ_SERVICE)
add_dependencies(boltzd boltz-solve)

if(BOLTZ_POSTGRES)
  pkg_check_modules(BOLTZ_LIBPQ QUIET IMPORTED_TARGET libpq)
endif()
if(BOLTZ_POSTGRES AND BOLTZ_LIBPQ_FOUND)
  target_sources(boltzd PRIVATE store/postgres.c store/postgres_link.c)
  target_link_libraries(boltzd PRIVATE PkgConfig::BOLTZ_LIBPQ)
else()
  message(STATUS "Building without PostgreSQL")
  target_sources(boltzd PRIVATE store/postgres_absent.c)
endif()
