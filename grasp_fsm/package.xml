<?xml version="1.0"?>
<package format="3">
  <name>grasp_fsm</name>
  <version>0.1.0</version>
  <description>From intent to a grasp, its closure and its stiffness.</description>
  <maintainer email="maintainers@myoros.invalid">The myoros maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_runtime</exec_depend>
  <exec_depend>emg_processing</exec_depend>
  <exec_depend>emg_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
