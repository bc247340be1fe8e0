<?xml version="1.0"?>
<!--
  A right hand after the UB Hand IV: five fingers with three driven joints each, and a distal joint
  that follows the medial one. The dimensions are ours; the papers give none.
  z runs along the fingers, the palm faces +x and the thumb is on +y.
-->
<robot name="ubhand">
  <material name="shell"><color rgba="0.86 0.87 0.89 1"/></material>
  <material name="joint"><color rgba="0.25 0.28 0.33 1"/></material>
  <material name="pad"><color rgba="0.2 0.5 0.75 1"/></material>

  <link name="world"/>
  <joint name="mount" type="fixed">
    <parent link="world"/><child link="palm"/><origin xyz="0 0 0.12"/>
  </joint>
  <link name="palm">
    <visual><origin xyz="0 0 0.045"/><geometry><box size="0.024 0.064 0.08"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.045"/><geometry><box size="0.024 0.064 0.08"/></geometry></collision>
    <visual><origin xyz="0 0.032 0.046"/><geometry><cylinder radius="0.012" length="0.078"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0.032 0.046"/><geometry><cylinder radius="0.012" length="0.078"/></geometry></collision>
    <visual><origin xyz="0 -0.032 0.043"/><geometry><cylinder radius="0.012" length="0.072"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 -0.032 0.043"/><geometry><cylinder radius="0.012" length="0.072"/></geometry></collision>
    <visual><origin xyz="0 0.008 0.084" rpy="1.5708 0 0"/><geometry><cylinder radius="0.0118" length="0.05"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0.008 0.084" rpy="1.5708 0 0"/><geometry><cylinder radius="0.0118" length="0.05"/></geometry></collision>
    <visual><origin xyz="0 0 0.008" rpy="1.5708 0 0"/><geometry><cylinder radius="0.0118" length="0.064"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0.032 0.007"/><geometry><sphere radius="0.012"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 -0.032 0.007"/><geometry><sphere radius="0.012"/></geometry><material name="shell"/></visual>
    <visual><origin xyz="0 0 -0.008"/><geometry><sphere radius="0.021"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 -0.07"/><geometry><cylinder radius="0.027" length="0.1"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.045"/><mass value="0.25"/><inertia ixx="0.0003" iyy="0.0003" izz="0.00016" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="thumb_abduction" type="revolute">
    <parent link="palm"/><child link="thumb_knuckle"/><origin xyz="0.014 0.03 0.022"/>
    <axis xyz="0 0 -1"/><limit lower="0" upper="2.1" effort="2" velocity="3"/>
  </joint>
  <link name="thumb_knuckle">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.016"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0"/><mass value="0.01"/><inertia ixx="1e-06" iyy="1e-06" izz="1e-06" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="thumb_proximal" type="revolute">
    <parent link="thumb_knuckle"/><child link="thumb_proximal_phalanx"/><origin xyz="0 0 0" rpy="-1.0162 -1.1419 -0.51301"/>
    <axis xyz="0 1 0"/><limit lower="-0.09" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="thumb_proximal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.011"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.024"/><geometry><cylinder radius="0.0105" length="0.048"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.024"/><geometry><cylinder radius="0.0105" length="0.048"/></geometry></collision>
    <visual><origin xyz="0 0 0.048"/><geometry><sphere radius="0.0105"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.048"/><geometry><sphere radius="0.0105"/></geometry></collision>
    <inertial><origin xyz="0 0 0.024"/><mass value="0.0183"/><inertia ixx="4e-06" iyy="4e-06" izz="1e-06" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="thumb_medial" type="revolute">
    <parent link="thumb_proximal_phalanx"/><child link="thumb_medial_phalanx"/><origin xyz="0 0 0.048"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="thumb_medial_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.011"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.018"/><geometry><cylinder radius="0.0105" length="0.036"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.018"/><geometry><cylinder radius="0.0105" length="0.036"/></geometry></collision>
    <visual><origin xyz="0 0 0.036"/><geometry><sphere radius="0.0105"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.036"/><geometry><sphere radius="0.0105"/></geometry></collision>
    <inertial><origin xyz="0 0 0.018"/><mass value="0.0137"/><inertia ixx="1.9e-06" iyy="1.9e-06" izz="7.6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="thumb_distal" type="revolute">
    <parent link="thumb_medial_phalanx"/><child link="thumb_distal_phalanx"/><origin xyz="0 0 0.036"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.036" effort="2" velocity="3"/>
    <mimic joint="thumb_medial" multiplier="0.7"/>
  </joint>
  <link name="thumb_distal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.011"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.015"/><geometry><cylinder radius="0.0105" length="0.03"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.015"/><geometry><cylinder radius="0.0105" length="0.03"/></geometry></collision>
    <visual><origin xyz="0 0 0.03"/><geometry><sphere radius="0.0105"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.03"/><geometry><sphere radius="0.0105"/></geometry></collision>
    <inertial><origin xyz="0 0 0.015"/><mass value="0.0114"/><inertia ixx="1.2e-06" iyy="1.2e-06" izz="6.3e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="index_abduction" type="revolute">
    <parent link="palm"/><child link="index_knuckle"/><origin xyz="0 0.033 0.092"/>
    <axis xyz="-1 0 0"/><limit lower="-0.26" upper="0.26" effort="2" velocity="3"/>
  </joint>
  <link name="index_knuckle">
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.009" length="0.024"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.004"/><mass value="0.005"/><inertia ixx="3e-07" iyy="3e-07" izz="2e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="index_proximal" type="revolute">
    <parent link="index_knuckle"/><child link="index_proximal_phalanx"/><origin xyz="0 0 0.012"/>
    <axis xyz="0 1 0"/><limit lower="-0.09" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="index_proximal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.02"/><geometry><cylinder radius="0.009" length="0.04"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.02"/><geometry><cylinder radius="0.009" length="0.04"/></geometry></collision>
    <visual><origin xyz="0 0 0.04"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.04"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.02"/><mass value="0.0112"/><inertia ixx="1.7e-06" iyy="1.7e-06" izz="4.5e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="index_medial" type="revolute">
    <parent link="index_proximal_phalanx"/><child link="index_medial_phalanx"/><origin xyz="0 0 0.04"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="index_medial_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.014"/><geometry><cylinder radius="0.009" length="0.028"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.014"/><geometry><cylinder radius="0.009" length="0.028"/></geometry></collision>
    <visual><origin xyz="0 0 0.028"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.028"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.014"/><mass value="0.00784"/><inertia ixx="6.7e-07" iyy="6.7e-07" izz="3.2e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="index_distal" type="revolute">
    <parent link="index_medial_phalanx"/><child link="index_distal_phalanx"/><origin xyz="0 0 0.028"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.036" effort="2" velocity="3"/>
    <mimic joint="index_medial" multiplier="0.7"/>
  </joint>
  <link name="index_distal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.012"/><geometry><cylinder radius="0.009" length="0.024"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.012"/><geometry><cylinder radius="0.009" length="0.024"/></geometry></collision>
    <visual><origin xyz="0 0 0.024"/><geometry><sphere radius="0.009"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.024"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.012"/><mass value="0.00672"/><inertia ixx="4.6e-07" iyy="4.6e-07" izz="2.7e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="middle_abduction" type="revolute">
    <parent link="palm"/><child link="middle_knuckle"/><origin xyz="0 0.011 0.096"/>
    <axis xyz="-1 0 0"/><limit lower="-0.26" upper="0.26" effort="2" velocity="3"/>
  </joint>
  <link name="middle_knuckle">
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.009" length="0.024"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.004"/><mass value="0.005"/><inertia ixx="3e-07" iyy="3e-07" izz="2e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="middle_proximal" type="revolute">
    <parent link="middle_knuckle"/><child link="middle_proximal_phalanx"/><origin xyz="0 0 0.012"/>
    <axis xyz="0 1 0"/><limit lower="-0.09" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="middle_proximal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.022"/><geometry><cylinder radius="0.009" length="0.044"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.022"/><geometry><cylinder radius="0.009" length="0.044"/></geometry></collision>
    <visual><origin xyz="0 0 0.044"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.044"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.022"/><mass value="0.0123"/><inertia ixx="2.2e-06" iyy="2.2e-06" izz="5e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="middle_medial" type="revolute">
    <parent link="middle_proximal_phalanx"/><child link="middle_medial_phalanx"/><origin xyz="0 0 0.044"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="middle_medial_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.015"/><geometry><cylinder radius="0.009" length="0.03"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.015"/><geometry><cylinder radius="0.009" length="0.03"/></geometry></collision>
    <visual><origin xyz="0 0 0.03"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.03"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.015"/><mass value="0.0084"/><inertia ixx="8e-07" iyy="8e-07" izz="3.4e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="middle_distal" type="revolute">
    <parent link="middle_medial_phalanx"/><child link="middle_distal_phalanx"/><origin xyz="0 0 0.03"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.036" effort="2" velocity="3"/>
    <mimic joint="middle_medial" multiplier="0.7"/>
  </joint>
  <link name="middle_distal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.012"/><geometry><cylinder radius="0.009" length="0.024"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.012"/><geometry><cylinder radius="0.009" length="0.024"/></geometry></collision>
    <visual><origin xyz="0 0 0.024"/><geometry><sphere radius="0.009"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.024"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.012"/><mass value="0.00672"/><inertia ixx="4.6e-07" iyy="4.6e-07" izz="2.7e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="ring_abduction" type="revolute">
    <parent link="palm"/><child link="ring_knuckle"/><origin xyz="0 -0.011 0.092"/>
    <axis xyz="-1 0 0"/><limit lower="-0.26" upper="0.26" effort="2" velocity="3"/>
  </joint>
  <link name="ring_knuckle">
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.009" length="0.024"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.004"/><mass value="0.005"/><inertia ixx="3e-07" iyy="3e-07" izz="2e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="ring_proximal" type="revolute">
    <parent link="ring_knuckle"/><child link="ring_proximal_phalanx"/><origin xyz="0 0 0.012"/>
    <axis xyz="0 1 0"/><limit lower="-0.09" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="ring_proximal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.0205"/><geometry><cylinder radius="0.009" length="0.041"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0205"/><geometry><cylinder radius="0.009" length="0.041"/></geometry></collision>
    <visual><origin xyz="0 0 0.041"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.041"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.0205"/><mass value="0.0115"/><inertia ixx="1.8e-06" iyy="1.8e-06" izz="4.6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="ring_medial" type="revolute">
    <parent link="ring_proximal_phalanx"/><child link="ring_medial_phalanx"/><origin xyz="0 0 0.041"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="ring_medial_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.014"/><geometry><cylinder radius="0.009" length="0.028"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.014"/><geometry><cylinder radius="0.009" length="0.028"/></geometry></collision>
    <visual><origin xyz="0 0 0.028"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.028"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.014"/><mass value="0.00784"/><inertia ixx="6.7e-07" iyy="6.7e-07" izz="3.2e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="ring_distal" type="revolute">
    <parent link="ring_medial_phalanx"/><child link="ring_distal_phalanx"/><origin xyz="0 0 0.028"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.036" effort="2" velocity="3"/>
    <mimic joint="ring_medial" multiplier="0.7"/>
  </joint>
  <link name="ring_distal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.0115"/><geometry><cylinder radius="0.009" length="0.023"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.0115"/><geometry><cylinder radius="0.009" length="0.023"/></geometry></collision>
    <visual><origin xyz="0 0 0.023"/><geometry><sphere radius="0.009"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.023"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.0115"/><mass value="0.00644"/><inertia ixx="4.1e-07" iyy="4.1e-07" izz="2.6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="little_abduction" type="revolute">
    <parent link="palm"/><child link="little_knuckle"/><origin xyz="0 -0.033 0.084"/>
    <axis xyz="-1 0 0"/><limit lower="-0.26" upper="0.26" effort="2" velocity="3"/>
  </joint>
  <link name="little_knuckle">
    <visual><origin xyz="0 0 0"/><geometry><cylinder radius="0.009" length="0.024"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.004"/><mass value="0.005"/><inertia ixx="3e-07" iyy="3e-07" izz="2e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="little_proximal" type="revolute">
    <parent link="little_knuckle"/><child link="little_proximal_phalanx"/><origin xyz="0 0 0.012"/>
    <axis xyz="0 1 0"/><limit lower="-0.09" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="little_proximal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.018"/><geometry><cylinder radius="0.009" length="0.036"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.018"/><geometry><cylinder radius="0.009" length="0.036"/></geometry></collision>
    <visual><origin xyz="0 0 0.036"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.036"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.018"/><mass value="0.0101"/><inertia ixx="1.3e-06" iyy="1.3e-06" izz="4.1e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="little_medial" type="revolute">
    <parent link="little_proximal_phalanx"/><child link="little_medial_phalanx"/><origin xyz="0 0 0.036"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.48" effort="2" velocity="3"/>
  </joint>
  <link name="little_medial_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.012"/><geometry><cylinder radius="0.009" length="0.024"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.012"/><geometry><cylinder radius="0.009" length="0.024"/></geometry></collision>
    <visual><origin xyz="0 0 0.024"/><geometry><sphere radius="0.009"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.024"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.012"/><mass value="0.00672"/><inertia ixx="4.6e-07" iyy="4.6e-07" izz="2.7e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="little_distal" type="revolute">
    <parent link="little_medial_phalanx"/><child link="little_distal_phalanx"/><origin xyz="0 0 0.024"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.036" effort="2" velocity="3"/>
    <mimic joint="little_medial" multiplier="0.7"/>
  </joint>
  <link name="little_distal_phalanx">
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.0095"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.011"/><geometry><cylinder radius="0.009" length="0.022"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.011"/><geometry><cylinder radius="0.009" length="0.022"/></geometry></collision>
    <visual><origin xyz="0 0 0.022"/><geometry><sphere radius="0.009"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.022"/><geometry><sphere radius="0.009"/></geometry></collision>
    <inertial><origin xyz="0 0 0.011"/><mass value="0.00616"/><inertia ixx="3.7e-07" iyy="3.7e-07" izz="2.5e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
</robot>
