<?xml version="1.0"?>
<package format="3">
  <name>emg_driver</name>
  <version>0.1.0</version>
  <description>EMG samples in and out: devices, files, the simulated wearer and the recorder.</description>
  <maintainer email="maintainers@myoros.invalid">The myoros maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>emg_runtime</exec_depend>
  <exec_depend>emg_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-charset-normalizer</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>python3-h5py</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
