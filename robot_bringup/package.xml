<?xml version="1.0"?>
<package format="3">
  <name>robot_bringup</name>
  <version>0.1.0</version>
  <description>The myoros rigs, their launch files and the myoros command.</description>
  <maintainer email="maintainers@myoros.invalid">The myoros maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_runtime</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_processing</exec_depend>
  <exec_depend>grasp_fsm</exec_depend>
  <exec_depend>synergy_controller</exec_depend>
  <exec_depend>arm_controller</exec_depend>
  <exec_depend>pam_valve_driver</exec_depend>
  <exec_depend>emg_study</exec_depend>
  <exec_depend>emg_dashboard</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>robot_state_publisher</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-typer</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
