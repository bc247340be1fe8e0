<?xml version="1.0"?>
<package format="3">
  <name>emg_processing</name>
  <version>0.1.0</version>
  <description>From EMG samples to intent: filters, features, decoders and the profile.</description>
  <maintainer email="maintainers@myoros.invalid">The myoros maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_runtime</exec_depend>
  <exec_depend>emg_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-sklearn</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
