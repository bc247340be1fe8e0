<?xml version="1.0"?>
<!--
  The KUKA LWR 4, upright at zero. Axes, lengths and limits are the robot's; the shapes and the
  spread of its 16 kg are ours. A tool mounts on `flange`, whose z points out of the arm.
-->
<robot name="lwr4">
  <material name="lwr_orange"><color rgba="1 0.45 0.05 1"/></material>
  <material name="lwr_ring"><color rgba="0.16 0.17 0.19 1"/></material>
  <material name="lwr_cap"><color rgba="0.76 0.78 0.8 1"/></material>

  <link name="world"/>
  <joint name="lwr_mount" type="fixed"><parent link="world"/><child link="lwr_link0"/></joint>
  <link name="lwr_link0">
    <visual><origin xyz="0 0 0.008"/><geometry><cylinder radius="0.088" length="0.016"/></geometry><material name="lwr_ring"/></visual>
    <visual><origin xyz="0 0 0.03"/><geometry><cylinder radius="0.074" length="0.028"/></geometry><material name="lwr_cap"/></visual>
    <visual><origin xyz="0 0 0.077"/><geometry><cylinder radius="0.062" length="0.066"/></geometry><material name="lwr_orange"/></visual>
    <collision><origin xyz="0 0 0.055"/><geometry><cylinder radius="0.074" length="0.11"/></geometry></collision>
    <inertial><origin xyz="0 0 0.055"/><mass value="1.6"/><inertia ixx="0.0038" iyy="0.0038" izz="0.0044" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_a1" type="revolute">
    <parent link="lwr_link0"/><child link="lwr_link1"/><origin xyz="0 0 0.11"/>
    <axis xyz="0 0 1"/><limit lower="-2.967" upper="2.967" effort="176" velocity="1.9198"/>
  </joint>
  <link name="lwr_link1">
    <visual><origin xyz="0 0 0.007"/><geometry><cylinder radius="0.061" length="0.014"/></geometry><material name="lwr_ring"/></visual>
    <visual><origin xyz="0 0 0.044"/><geometry><cylinder radius="0.06" length="0.06"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0 0.074"/><geometry><sphere radius="0.06"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0.014 0.13725" rpy="-0.218 0 0"/><geometry><cylinder radius="0.052" length="0.1265"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0.03 0.2005"/><geometry><sphere radius="0.064"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0.082 0.2005" rpy="1.5708 0 0"/><geometry><cylinder radius="0.0372" length="0.026"/></geometry><material name="lwr_cap"/></visual>
    <collision><origin xyz="0 0 0.10025"/><geometry><cylinder radius="0.06" length="0.2005"/></geometry></collision>
    <inertial><origin xyz="0 0 0.110275"/><mass value="2.7"/><inertia ixx="0.011" iyy="0.011" izz="0.0049" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_a2" type="revolute">
    <parent link="lwr_link1"/><child link="lwr_link2"/><origin xyz="0 0 0.2005"/>
    <axis xyz="0 -1 0"/><limit lower="-2.0943" upper="2.0943" effort="176" velocity="1.9198"/>
  </joint>
  <link name="lwr_link2">
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.063" length="0.012"/></geometry><material name="lwr_ring"/></visual>
    <visual><origin xyz="0 -0.03 0"/><geometry><sphere radius="0.064"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 -0.082 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.0372" length="0.026"/></geometry><material name="lwr_cap"/></visual>
    <visual><origin xyz="0 -0.014 0.07" rpy="-0.197 0 0"/><geometry><cylinder radius="0.052" length="0.14"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0 0.14"/><geometry><sphere radius="0.06"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0 0.17"/><geometry><cylinder radius="0.06" length="0.06"/></geometry><material name="lwr_orange"/></visual>
    <collision><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.06" length="0.2"/></geometry></collision>
    <inertial><origin xyz="0 0 0.09"/><mass value="2.7"/><inertia ixx="0.011" iyy="0.011" izz="0.0049" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_e1" type="revolute">
    <parent link="lwr_link2"/><child link="lwr_link3"/><origin xyz="0 0 0.2"/>
    <axis xyz="0 0 1"/><limit lower="-2.967" upper="2.967" effort="100" velocity="2.234"/>
  </joint>
  <link name="lwr_link3">
    <visual><origin xyz="0 0 0.007"/><geometry><cylinder radius="0.061" length="0.014"/></geometry><material name="lwr_ring"/></visual>
    <visual><origin xyz="0 0 0.044"/><geometry><cylinder radius="0.06" length="0.06"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0 0.074"/><geometry><sphere radius="0.06"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 -0.014 0.137" rpy="0.219 0 0"/><geometry><cylinder radius="0.052" length="0.126"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 -0.03 0.2"/><geometry><sphere radius="0.064"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 -0.082 0.2" rpy="1.5708 0 0"/><geometry><cylinder radius="0.0372" length="0.026"/></geometry><material name="lwr_cap"/></visual>
    <collision><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.06" length="0.2"/></geometry></collision>
    <inertial><origin xyz="0 0 0.11"/><mass value="2.7"/><inertia ixx="0.011" iyy="0.011" izz="0.0049" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_a3" type="revolute">
    <parent link="lwr_link3"/><child link="lwr_link4"/><origin xyz="0 0 0.2"/>
    <axis xyz="0 1 0"/><limit lower="-2.0943" upper="2.0943" effort="100" velocity="2.234"/>
  </joint>
  <link name="lwr_link4">
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.063" length="0.012"/></geometry><material name="lwr_ring"/></visual>
    <visual><origin xyz="0 0.03 0"/><geometry><sphere radius="0.064"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0.082 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.0372" length="0.026"/></geometry><material name="lwr_cap"/></visual>
    <visual><origin xyz="0 0.014 0.07" rpy="0.197 0 0"/><geometry><cylinder radius="0.052" length="0.14"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0 0.14"/><geometry><sphere radius="0.06"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0 0.17"/><geometry><cylinder radius="0.06" length="0.06"/></geometry><material name="lwr_orange"/></visual>
    <collision><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.06" length="0.2"/></geometry></collision>
    <inertial><origin xyz="0 0 0.09"/><mass value="2.7"/><inertia ixx="0.011" iyy="0.011" izz="0.0049" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_a4" type="revolute">
    <parent link="lwr_link4"/><child link="lwr_link5"/><origin xyz="0 0 0.2"/>
    <axis xyz="0 0 1"/><limit lower="-2.967" upper="2.967" effort="100" velocity="3.5604"/>
  </joint>
  <link name="lwr_link5">
    <visual><origin xyz="0 0 0.007"/><geometry><cylinder radius="0.061" length="0.014"/></geometry><material name="lwr_ring"/></visual>
    <visual><origin xyz="0 0 0.032"/><geometry><cylinder radius="0.06" length="0.036"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0 0.05"/><geometry><sphere radius="0.06"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0.018 0.11" rpy="-0.29 0 0"/><geometry><cylinder radius="0.04" length="0.125"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0.048 0.19" rpy="1.5708 0 0"/><geometry><cylinder radius="0.046" length="0.036"/></geometry><material name="lwr_orange"/></visual>
    <visual><origin xyz="0 0.068 0.19" rpy="1.5708 0 0"/><geometry><cylinder radius="0.032" length="0.008"/></geometry><material name="lwr_cap"/></visual>
    <collision><origin xyz="0 0 0.08"/><geometry><cylinder radius="0.05" length="0.16"/></geometry></collision>
    <inertial><origin xyz="0 0 0.08"/><mass value="1.7"/><inertia ixx="0.0062" iyy="0.0062" izz="0.0021" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_a5" type="revolute">
    <parent link="lwr_link5"/><child link="lwr_link6"/><origin xyz="0 0 0.19"/>
    <axis xyz="0 -1 0"/><limit lower="-2.0943" upper="2.0943" effort="38" velocity="3.2114"/>
  </joint>
  <link name="lwr_link6">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.062"/></geometry><material name="lwr_cap"/></visual>
    <visual><origin xyz="0 0 0.052"/><geometry><cylinder radius="0.043" length="0.024"/></geometry><material name="lwr_cap"/></visual>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.062"/></geometry></collision>
    <inertial><origin xyz="0 0 0"/><mass value="1.6"/><inertia ixx="0.0029" iyy="0.0029" izz="0.0031" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_a6" type="revolute">
    <parent link="lwr_link6"/><child link="lwr_link7"/><origin xyz="0 0 0.064"/>
    <axis xyz="0 0 1"/><limit lower="-2.967" upper="2.967" effort="38" velocity="3.2114"/>
  </joint>
  <link name="lwr_link7">
    <visual><origin xyz="0 0 0.003"/><geometry><cylinder radius="0.044" length="0.006"/></geometry><material name="lwr_ring"/></visual>
    <visual><origin xyz="0 0 0.01"/><geometry><cylinder radius="0.0315" length="0.008"/></geometry><material name="lwr_cap"/></visual>
    <collision><origin xyz="0 0 0.007"/><geometry><cylinder radius="0.04" length="0.014"/></geometry></collision>
    <inertial><origin xyz="0 0 0.007"/><mass value="0.3"/><inertia ixx="0.00012" iyy="0.00012" izz="0.00024" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="lwr_flange" type="fixed">
    <parent link="lwr_link7"/><child link="flange"/><origin xyz="0 0 0.014"/>
  </joint>
  <link name="flange"/>
</robot>
