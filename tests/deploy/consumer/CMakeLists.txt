# A project outside this one. It fetches BOLTZ_COMMIT from BOLTZ_REPOSITORY, or else finds an installed libboltz.
cmake_minimum_required(VERSION 3.20)
project(consumer C)

if(BOLTZ_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(boltz GIT_REPOSITORY "${BOLTZ_REPOSITORY}" GIT_TAG "${BOLTZ_COMMIT}")
  FetchContent_MakeAvailable(boltz)
else()
  find_package(boltz 0.1 REQUIRED)
endif()

add_executable(bkw bkw.c)
target_link_libraries(bkw PRIVATE boltz::boltz m)
