option(BOLTZ_POSTGRES "Build the PostgreSQL store, if libpq is installed" ON)
option(BOLTZ_MPI "Build boltz-solve-mpi, if MPI is installed" ON)
option(BOLTZ_NETCDF "Build boltz-netcdf, if libnetcdf is installed" ON)

find_package(Threads REQUIRED)
pkg_check_modules(BOLTZ_SERVICE REQUIRED IMPORTED_TARGET libmicrohttpd sqlite3 uuid)
include("${PROJECT_SOURCE_DIR}/deploy/optional.cmake")
boltz_optional_mpi(${BOLTZ_MPI})
boltz_optional_library(PostgreSQL ${BOLTZ_POSTGRES} libpq libpq-fe.h PQconnectdbParams)
boltz_optional_library(NetCDF ${BOLTZ_NETCDF} netcdf netcdf.h nc_def_var_chunking)

# What the daemon and the solver share.
add_library(boltz_process STATIC base/cgroup.c base/clock.c base/file.c base/frame_file.c base/system.c
                                 dataset/writer.c solve/outline.c solve/run.c solve/task.c)
target_link_libraries(boltz_process PUBLIC boltz_protocol Threads::Threads)

add_library(boltz_solver OBJECT solve/export.c solve/files.c solve/main.c solve/preview.c solve/report.c
                                solve/saved_run.c solve/worker.c)
target_link_libraries(boltz_solver PUBLIC boltz_process)
add_executable(boltz-solve solve/team_alone.c)
target_link_libraries(boltz-solve PRIVATE boltz_solver)

if(TARGET boltz_with_NetCDF)
  file(GLOB writer CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/protocol/dataset/netcdf/*.c")
  add_executable(boltz-netcdf dataset/main.c ${writer})
  target_link_libraries(boltz-netcdf PRIVATE boltz_process boltz_with_NetCDF)
  add_dependencies(boltz-solve boltz-netcdf)
endif()

# A program of its own, so that boltz-solve starts quickly and runs where MPI is not installed.
if(TARGET boltz_with_MPI)
  add_executable(boltz-solve-mpi solve/team_mpi.c)
  target_link_libraries(boltz-solve-mpi PRIVATE boltz_solver boltz_with_MPI)
endif()

include("${PROJECT_SOURCE_DIR}/client/web/embed/embed.cmake")
boltz_embed(boltz_api_description boltz_api_assets /v1/openapi.json "${PROJECT_SOURCE_DIR}/protocol/openapi.json")

file(GLOB store CONFIGURE_DEPENDS store/*.c)
list(FILTER store EXCLUDE REGEX "/postgres[a-z_]*\\.c$")
add_library(boltz_store STATIC base/ailment.c base/log.c base/stop.c base/watch.c ${store})
target_link_libraries(boltz_store PUBLIC boltz_process PkgConfig::BOLTZ_SERVICE)

file(GLOB daemon CONFIGURE_DEPENDS http/*.c options/*.c pool/*.c)
add_executable(boltzd main.c ${daemon})
target_link_libraries(boltzd PRIVATE boltz_store boltz_web boltz_api_description)
add_dependencies(boltzd boltz-solve)

if(TARGET boltz_with_PostgreSQL)
  target_sources(boltzd PRIVATE store/postgres.c store/postgres_link.c)
  target_link_libraries(boltzd PRIVATE boltz_with_PostgreSQL)
else()
  target_sources(boltzd PRIVATE store/postgres_absent.c)
endif()
