<?xml version="1.0"?>
<!-- One muscle in a portal frame. Its lower half slides into the upper as it contracts. -->
<robot name="pam">
  <material name="frame"><color rgba="0.72 0.74 0.77 1"/></material>
  <material name="rubber"><color rgba="0.16 0.42 0.75 1"/></material>
  <material name="fitting"><color rgba="0.3 0.32 0.36 1"/></material>
  <material name="load"><color rgba="0.95 0.6 0.15 1"/></material>
  <link name="world">
    <visual>
      <origin xyz="0 0 0.01"/><geometry><box size="0.2 0.34 0.02"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0 -0.14 0.295"/><geometry><box size="0.03 0.03 0.55"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0 0.14 0.295"/><geometry><box size="0.03 0.03 0.55"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.585"/><geometry><box size="0.03 0.31 0.03"/></geometry><material name="frame"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.55"/><geometry><cylinder radius="0.018" length="0.04"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.43"/><geometry><cylinder radius="0.0135" length="0.2"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 0.16"/><geometry><box size="0.004 0.1 0.002"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 0.18"/><geometry><box size="0.004 0.1 0.002"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0.085 0.20"/><geometry><box size="0.004 0.1 0.002"/></geometry><material name="fitting"/>
    </visual>
  </link>
  <link name="free_end">
    <visual>
      <origin xyz="0 0 0.1"/><geometry><cylinder radius="0.013" length="0.2"/></geometry><material name="rubber"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.02"/><geometry><cylinder radius="0.018" length="0.04"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.06"/><geometry><cylinder radius="0.003" length="0.04"/></geometry><material name="fitting"/>
    </visual>
    <visual>
      <origin xyz="0 0 -0.08"/><geometry><cylinder radius="0.033" length="0.006"/></geometry><material name="load"/>
    </visual>
  </link>
  <joint name="contraction" type="prismatic">
    <parent link="world"/><child link="free_end"/><origin xyz="0 0 0.23"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="0.075" velocity="0.5" effort="1500"/>
  </joint>
</robot>
