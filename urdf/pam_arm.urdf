<?xml version="1.0"?>
<!-- Each muscle is a fixed half, and a half that slides with its joint. -->
<robot name="pam_arm">
  <material name="frame"><color rgba="0.72 0.74 0.77 1"/></material>
  <material name="rubber"><color rgba="0.16 0.42 0.75 1"/></material>
  <material name="fitting"><color rgba="0.3 0.32 0.36 1"/></material>
  <material name="load"><color rgba="0.95 0.6 0.15 1"/></material>
  <link name="world"/>
  <joint name="mount" type="fixed">
    <parent link="world"/><child link="stand"/><origin rpy="0 0 -1.2"/>
  </joint>
  <link name="stand">
    <visual>
      <origin xyz="-0.17 0 0.01"/><geometry><box size="0.55 0.2 0.02"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="-0.41 0 0.05"/><geometry><box size="0.02 0.1 0.06"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="-0.315 0.025 0.05" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.17"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="-0.315 -0.025 0.05" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.17"/></geometry><material name="rubber"/>
    </visual>
  </link>
  <link name="column">
    <visual>
      <origin xyz="0 0 0.03"/><geometry><cylinder radius="0.025" length="0.02"/></geometry><material name="load"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.23"/><geometry><box size="0.02 0.03 0.46"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.06"/><geometry><box size="0.08 0.04 0.015"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0.025 0 0.15"/><geometry><cylinder radius="0.012" length="0.17"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="-0.025 0 0.15"/><geometry><cylinder radius="0.012" length="0.17"/></geometry><material name="rubber"/>
    </visual>
  </link>
  <link name="upper_arm">
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.025" length="0.04"/></geometry><material name="load"/>
    </visual>
    <visual>
      <origin xyz="0.21 0 0"/><geometry><box size="0.42 0.03 0.02"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0.04 0 0"/><geometry><box size="0.015 0.04 0.08"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0.13 0 0.025" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.17"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0.13 0 -0.025" rpy="0 1.5708 0"/><geometry><cylinder radius="0.012" length="0.17"/></geometry><material name="rubber"/>
    </visual>
  </link>
  <link name="forearm">
    <visual>
      <origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.025" length="0.04"/></geometry><material name="load"/>
    </visual>
    <visual>
      <origin xyz="0.125 0 0"/><geometry><box size="0.25 0.025 0.02"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0.27 0 0"/><geometry><sphere radius="0.03"/></geometry><material name="rubber"/>
    </visual>
  </link>
  <joint name="base" type="revolute">
    <parent link="stand"/><child link="column"/><origin xyz="0 0 0.02"/><axis xyz="0 0 1"/>
    <limit lower="-0.85" upper="0.85" velocity="3" effort="35"/>
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="column"/><child link="upper_arm"/><origin xyz="0 0 0.46"/><axis xyz="0 -1 0"/>
    <limit lower="-0.85" upper="0.85" velocity="3" effort="35"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/><child link="forearm"/><origin xyz="0.42 0 0" rpy="0 0.7 0"/><axis xyz="0 -1 0"/>
    <limit lower="-0.85" upper="0.85" velocity="3" effort="35"/>
  </joint>
  <link name="base_left">
    <visual>
      <origin xyz="0 0 0"/><geometry><cylinder radius="0.011" length="0.15"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.08"/><geometry><cylinder radius="0.014" length="0.02"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.11"/><geometry><cylinder radius="0.002" length="0.04"/></geometry><material name="fitting"/>
    </visual>
  </link>
  <joint name="base_left" type="prismatic">
    <parent link="stand"/><child link="base_left"/><origin xyz="-0.185 0.025 0.05" rpy="0 1.5708 0"/><axis xyz="0 0 -1"/>
    <limit lower="-0.03" upper="0.03" velocity="0.5" effort="1500"/><mimic joint="base" multiplier="0.025"/>
  </joint>
  <link name="base_right">
    <visual>
      <origin xyz="0 0 0"/><geometry><cylinder radius="0.011" length="0.15"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.08"/><geometry><cylinder radius="0.014" length="0.02"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.11"/><geometry><cylinder radius="0.002" length="0.04"/></geometry><material name="fitting"/>
    </visual>
  </link>
  <joint name="base_right" type="prismatic">
    <parent link="stand"/><child link="base_right"/><origin xyz="-0.185 -0.025 0.05" rpy="0 1.5708 0"/><axis xyz="0 0 -1"/>
    <limit lower="-0.03" upper="0.03" velocity="0.5" effort="1500"/><mimic joint="base" multiplier="-0.025"/>
  </joint>
  <link name="shoulder_up">
    <visual>
      <origin xyz="0 0 0"/><geometry><cylinder radius="0.011" length="0.15"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.08"/><geometry><cylinder radius="0.014" length="0.02"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.11"/><geometry><cylinder radius="0.002" length="0.04"/></geometry><material name="fitting"/>
    </visual>
  </link>
  <joint name="shoulder_up" type="prismatic">
    <parent link="column"/><child link="shoulder_up"/><origin xyz="-0.025 0 0.28"/><axis xyz="0 0 -1"/>
    <limit lower="-0.03" upper="0.03" velocity="0.5" effort="1500"/><mimic joint="shoulder" multiplier="0.025"/>
  </joint>
  <link name="shoulder_down">
    <visual>
      <origin xyz="0 0 0"/><geometry><cylinder radius="0.011" length="0.15"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.08"/><geometry><cylinder radius="0.014" length="0.02"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.11"/><geometry><cylinder radius="0.002" length="0.04"/></geometry><material name="fitting"/>
    </visual>
  </link>
  <joint name="shoulder_down" type="prismatic">
    <parent link="column"/><child link="shoulder_down"/><origin xyz="0.025 0 0.28"/><axis xyz="0 0 -1"/>
    <limit lower="-0.03" upper="0.03" velocity="0.5" effort="1500"/><mimic joint="shoulder" multiplier="-0.025"/>
  </joint>
  <link name="elbow_up">
    <visual>
      <origin xyz="0 0 0"/><geometry><cylinder radius="0.011" length="0.15"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.08"/><geometry><cylinder radius="0.014" length="0.02"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.11"/><geometry><cylinder radius="0.002" length="0.04"/></geometry><material name="fitting"/>
    </visual>
  </link>
  <joint name="elbow_up" type="prismatic">
    <parent link="upper_arm"/><child link="elbow_up"/><origin xyz="0.26 0 0.025" rpy="0 1.5708 0"/><axis xyz="0 0 -1"/>
    <limit lower="-0.03" upper="0.03" velocity="0.5" effort="1500"/><mimic joint="elbow" multiplier="0.025"/>
  </joint>
  <link name="elbow_down">
    <visual>
      <origin xyz="0 0 0"/><geometry><cylinder radius="0.011" length="0.15"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.08"/><geometry><cylinder radius="0.014" length="0.02"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.11"/><geometry><cylinder radius="0.002" length="0.04"/></geometry><material name="fitting"/>
    </visual>
  </link>
  <joint name="elbow_down" type="prismatic">
    <parent link="upper_arm"/><child link="elbow_down"/><origin xyz="0.26 0 -0.025" rpy="0 1.5708 0"/><axis xyz="0 0 -1"/>
    <limit lower="-0.03" upper="0.03" velocity="0.5" effort="1500"/><mimic joint="elbow" multiplier="-0.025"/>
  </joint>
</robot>
