# scripts/build-addon.ts runs this through cmake-js. It supplies the flags, which it also needs where CMake is absent.
cmake_minimum_required(VERSION 3.15)
project(gosource CXX)

add_library(gosource MODULE binding.cc)
set_target_properties(gosource PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(gosource PRIVATE ${CMAKE_JS_INC} ${GOSOURCE_INCLUDES})
target_compile_options(gosource PRIVATE ${GOSOURCE_COMPILE_FLAGS})
target_link_libraries(gosource PRIVATE ${GOSOURCE_ARCHIVE} ${GOSOURCE_LINK_FLAGS})
