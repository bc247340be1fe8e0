<?xml version="1.0"?>
<!--
  The three-finger gripper of Meattini et al.: eight joints, of which three lead and five follow.
  The dimensions are ours; the paper gives none.
  z points out of the palm. The two fingers close along -x, and the thumb along +x.
-->
<robot name="gripper">
  <material name="shell"><color rgba="0.86 0.87 0.89 1"/></material>
  <material name="joint"><color rgba="0.25 0.28 0.33 1"/></material>
  <material name="pad"><color rgba="0.2 0.5 0.75 1"/></material>

  <link name="world"/>
  <joint name="gripper_base" type="fixed">
    <parent link="world"/><child link="gripper_palm"/><origin xyz="0 0 0.09"/>
  </joint>
  <link name="gripper_palm">
    <visual><origin xyz="0 0 -0.08"/><geometry><cylinder radius="0.032" length="0.02"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 -0.045"/><geometry><box size="0.116 0.076 0.05"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 -0.045"/><geometry><box size="0.116 0.076 0.05"/></geometry></collision>
    <visual><origin xyz="0 0 -0.01"/><geometry><box size="0.064 0.07 0.02"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 -0.01"/><geometry><box size="0.064 0.07 0.02"/></geometry></collision>
    <inertial><origin xyz="0 0 -0.045"/><mass value="0.7"/><inertia ixx="0.0008" iyy="0.0008" izz="0.001" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="left_abduction" type="revolute">
    <parent link="gripper_palm"/><child link="left_proximal_phalanx"/><origin xyz="0.0467 0.025 -0.02" rpy="0 0 3.14159"/>
    <axis xyz="0 0 1"/><limit lower="-0.1" upper="1.05" effort="8" velocity="2"/>
  </joint>
  <link name="left_proximal_phalanx">
    <visual><origin xyz="0 0 0.008"/><geometry><cylinder radius="0.011" length="0.016"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.008"/><mass value="0.01"/><inertia ixx="5e-07" iyy="5e-07" izz="6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="left_middle" type="revolute">
    <parent link="left_proximal_phalanx"/><child link="left_middle_phalanx"/><origin xyz="0 0 0.02"/>
    <axis xyz="0 1 0"/><limit lower="-0.8" upper="0.9" effort="8" velocity="2"/>
  </joint>
  <link name="left_middle_phalanx">
    <visual><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.022"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.035"/><geometry><box size="0.014 0.02 0.07"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.035"/><geometry><box size="0.014 0.02 0.07"/></geometry></collision>
    <inertial><origin xyz="0 0 0.035"/><mass value="0.012"/><inertia ixx="5.3e-06" iyy="5.3e-06" izz="6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="left_distal" type="revolute">
    <parent link="left_middle_phalanx"/><child link="left_distal_phalanx"/><origin xyz="0 0 0.07"/>
    <axis xyz="0 1 0"/><limit lower="-0.9" upper="1.5" effort="8" velocity="2"/>
  </joint>
  <link name="left_distal_phalanx">
    <visual><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.022"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.03"/><geometry><box size="0.014 0.02 0.06"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.03"/><geometry><box size="0.014 0.02 0.06"/></geometry></collision>
    <inertial><origin xyz="0 0 0.03"/><mass value="0.01"/><inertia ixx="3.3e-06" iyy="3.3e-06" izz="5e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="right_abduction" type="revolute">
    <parent link="gripper_palm"/><child link="right_proximal_phalanx"/><origin xyz="0.0467 -0.025 -0.02" rpy="0 0 3.14159"/>
    <axis xyz="0 0 -1"/><limit lower="-0.1" upper="1.05" effort="8" velocity="2"/>
    <mimic joint="left_abduction"/>
  </joint>
  <link name="right_proximal_phalanx">
    <visual><origin xyz="0 0 0.008"/><geometry><cylinder radius="0.011" length="0.016"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.008"/><mass value="0.01"/><inertia ixx="5e-07" iyy="5e-07" izz="6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="right_middle" type="revolute">
    <parent link="right_proximal_phalanx"/><child link="right_middle_phalanx"/><origin xyz="0 0 0.02"/>
    <axis xyz="0 1 0"/><limit lower="-0.8" upper="0.9" effort="8" velocity="2"/>
    <mimic joint="left_middle"/>
  </joint>
  <link name="right_middle_phalanx">
    <visual><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.022"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.035"/><geometry><box size="0.014 0.02 0.07"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.035"/><geometry><box size="0.014 0.02 0.07"/></geometry></collision>
    <inertial><origin xyz="0 0 0.035"/><mass value="0.012"/><inertia ixx="5.3e-06" iyy="5.3e-06" izz="6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="right_distal" type="revolute">
    <parent link="right_middle_phalanx"/><child link="right_distal_phalanx"/><origin xyz="0 0 0.07"/>
    <axis xyz="0 1 0"/><limit lower="-0.9" upper="1.5" effort="8" velocity="2"/>
    <mimic joint="left_distal"/>
  </joint>
  <link name="right_distal_phalanx">
    <visual><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.022"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.03"/><geometry><box size="0.014 0.02 0.06"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.03"/><geometry><box size="0.014 0.02 0.06"/></geometry></collision>
    <inertial><origin xyz="0 0 0.03"/><mass value="0.01"/><inertia ixx="3.3e-06" iyy="3.3e-06" izz="5e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>

  <joint name="thumb_base" type="fixed">
    <parent link="gripper_palm"/><child link="thumb_proximal_phalanx"/><origin xyz="-0.0467 0 -0.02"/>
  </joint>
  <link name="thumb_proximal_phalanx">
    <visual><origin xyz="0 0 0.008"/><geometry><cylinder radius="0.011" length="0.016"/></geometry><material name="shell"/></visual>
    <inertial><origin xyz="0 0 0.008"/><mass value="0.01"/><inertia ixx="5e-07" iyy="5e-07" izz="6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="thumb_middle" type="revolute">
    <parent link="thumb_proximal_phalanx"/><child link="thumb_middle_phalanx"/><origin xyz="0 0 0.02"/>
    <axis xyz="0 1 0"/><limit lower="-0.8" upper="0.9" effort="8" velocity="2"/>
    <mimic joint="left_middle"/>
  </joint>
  <link name="thumb_middle_phalanx">
    <visual><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.022"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.035"/><geometry><box size="0.014 0.02 0.07"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.035"/><geometry><box size="0.014 0.02 0.07"/></geometry></collision>
    <inertial><origin xyz="0 0 0.035"/><mass value="0.012"/><inertia ixx="5.3e-06" iyy="5.3e-06" izz="6e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
  <joint name="thumb_distal" type="revolute">
    <parent link="thumb_middle_phalanx"/><child link="thumb_distal_phalanx"/><origin xyz="0 0 0.07"/>
    <axis xyz="0 1 0"/><limit lower="-0.9" upper="1.5" effort="8" velocity="2"/>
    <mimic joint="left_distal"/>
  </joint>
  <link name="thumb_distal_phalanx">
    <visual><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.008" length="0.022"/></geometry><material name="joint"/></visual>
    <visual><origin xyz="0 0 0.03"/><geometry><box size="0.014 0.02 0.06"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0 0 0.03"/><geometry><box size="0.014 0.02 0.06"/></geometry></collision>
    <inertial><origin xyz="0 0 0.03"/><mass value="0.01"/><inertia ixx="3.3e-06" iyy="3.3e-06" izz="5e-07" ixy="0" ixz="0" iyz="0"/></inertial>
  </link>
</robot>
