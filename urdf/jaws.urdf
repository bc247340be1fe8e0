<?xml version="1.0"?>
<!-- A parallel gripper for an arm's flange. It is open at 0. -->
<robot name="jaws">
  <material name="body"><color rgba="0.25 0.27 0.3 1"/></material>
  <material name="pad"><color rgba="0.75 0.77 0.8 1"/></material>
  <link name="jaws_body">
    <visual><origin xyz="0 0 0.03"/><geometry><box size="0.05 0.11 0.06"/></geometry><material name="body"/></visual>
    <inertial><origin xyz="0 0 0.03"/><mass value="0.5"/><inertia ixx="6e-4" iyy="2.5e-4" izz="6e-4" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="jaw" type="prismatic">
    <parent link="jaws_body"/><child link="jaw_pad"/><origin xyz="0 0.045 0.095"/>
    <axis xyz="0 -1 0"/><limit lower="0" upper="0.04" effort="20" velocity="0.1"/>
  </joint>
  <link name="jaw_pad">
    <visual><geometry><box size="0.03 0.01 0.07"/></geometry><material name="pad"/></visual>
    <collision><geometry><box size="0.03 0.01 0.07"/></geometry></collision>
    <inertial><mass value="0.05"/><inertia ixx="2e-5" iyy="2.4e-5" izz="4e-6" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="other_jaw" type="prismatic">
    <parent link="jaws_body"/><child link="other_jaw_pad"/><origin xyz="0 -0.045 0.095"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="0.04" effort="20" velocity="0.1"/>
    <mimic joint="jaw"/>
  </joint>
  <link name="other_jaw_pad">
    <visual><geometry><box size="0.03 0.01 0.07"/></geometry><material name="pad"/></visual>
    <collision><geometry><box size="0.03 0.01 0.07"/></geometry></collision>
    <inertial><mass value="0.05"/><inertia ixx="2e-5" iyy="2.4e-5" izz="4e-6" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
</robot>
