# Lets emg_msgs build against the ROS 2 wheels. A ROS installation does not need this file.

# CMake does not know where pip put the wheels, least of all in an isolated build.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
execute_process(
  COMMAND "${Python3_EXECUTABLE}" -c
    "import ament_package, pathlib; print(pathlib.Path(ament_package.__file__).parents[4])"
  OUTPUT_VARIABLE wheel_prefix OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
list(PREPEND CMAKE_PREFIX_PATH "${wheel_prefix}")
set(ENV{AMENT_PREFIX_PATH} "${wheel_prefix}")

# These targets name include directories of the machine that built the wheels.
function(forget_foreign_includes)
  get_directory_property(targets IMPORTED_TARGETS)
  list(FILTER targets INCLUDE REGEX "__rosidl_generator_py$")
  foreach(target IN LISTS targets)
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "")
  endforeach()
endfunction()
cmake_language(DEFER CALL forget_foreign_includes)

# Most of the build would go on parsing the same headers again for every message.
function(parse_headers_once)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  list(FILTER targets INCLUDE REGEX "^${PROJECT_NAME}__rosidl_(typesupport_|generator_py)")
  set(apart ${PROJECT_NAME}__rosidl_typesupport_introspection_cpp)  # Its files clash if joined.
  list(REMOVE_ITEM targets ${apart})
  set_target_properties(${targets} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(TARGET ${apart})
    target_precompile_headers(${apart} PRIVATE <algorithm> <array> <memory> <string> <vector>)
  endif()
endfunction()
cmake_language(DEFER CALL parse_headers_once)

# Under colcon, robot_bringup installs these. pip builds one CMake project only.
if(SKBUILD)
  install(DIRECTORY ../launch ../urdf DESTINATION share/robot_bringup
    PATTERN __pycache__ EXCLUDE)
endif()
