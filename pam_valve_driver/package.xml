<?xml version="1.0"?>
<package format="3">
  <name>pam_valve_driver</name>
  <version>0.1.0</version>
  <description>Gestures to pressures and valves for McKibben muscles.</description>
  <maintainer email="maintainers@myoros.invalid">The myoros maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_runtime</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_processing</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-serial</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
