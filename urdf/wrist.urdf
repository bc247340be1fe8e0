<?xml version="1.0"?>
<!-- A forearm socket with a wrist that turns and bends. It carries a right hand whose palm faces x. -->
<robot name="wrist">
  <material name="socket"><color rgba="0.35 0.38 0.42 1"/></material>
  <link name="world"/>
  <joint name="socket_mount" type="fixed"><parent link="world"/><child link="socket"/></joint>
  <link name="socket">
    <visual><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.04" length="0.08"/></geometry><material name="socket"/></visual>
  </link>
  <joint name="wrist_turn" type="revolute">
    <parent link="socket"/><child link="rotator"/><origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/><limit lower="-1.571" upper="1.571" effort="2" velocity="6.3"/>
  </joint>
  <link name="rotator">
    <visual><origin xyz="0 0 0.015"/><geometry><box size="0.04 0.06 0.03"/></geometry><material name="socket"/></visual>
  </link>
  <joint name="wrist_bend" type="revolute">
    <parent link="rotator"/><child link="wrist_flange"/><origin xyz="0 0 0.04"/>
    <axis xyz="0 1 0"/><limit lower="-1.222" upper="1.222" effort="2" velocity="6.3"/>
  </joint>
  <link name="wrist_flange">
    <visual><geometry><sphere radius="0.028"/></geometry><material name="socket"/></visual>
  </link>
</robot>
