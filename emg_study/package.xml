<?xml version="1.0"?>
<package format="3">
  <name>emg_study</name>
  <version>0.1.0</version>
  <description>The papers' experiments, the physics twin and their analysis.</description>
  <maintainer email="maintainers@myoros.invalid">The myoros maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_runtime</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_processing</exec_depend>
  <exec_depend>grasp_fsm</exec_depend>
  <exec_depend>synergy_controller</exec_depend>
  <exec_depend>arm_controller</exec_depend>
  <exec_depend>emg_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
