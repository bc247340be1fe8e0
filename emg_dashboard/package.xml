<?xml version="1.0"?>
<package format="3">
  <name>emg_dashboard</name>
  <version>0.1.0</version>
  <description>The myoros dashboard and reports.</description>
  <maintainer email="maintainers@myoros.invalid">The myoros maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_runtime</exec_depend>
  <exec_depend>emg_driver</exec_depend>
  <exec_depend>emg_processing</exec_depend>
  <exec_depend>grasp_fsm</exec_depend>
  <exec_depend>synergy_controller</exec_depend>
  <exec_depend>pam_valve_driver</exec_depend>
  <exec_depend>emg_study</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
