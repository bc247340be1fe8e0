<?xml version="1.0"?>
<!-- An unseen carrier for a hand that has no arm: three slides, then three turns. -->
<robot name="stage">
  <link name="world"/>
  <joint name="stage_x" type="prismatic">
    <parent link="world"/><child link="stage_x_link"/><axis xyz="1 0 0"/>
    <limit lower="-1" upper="1" effort="500" velocity="1"/>
  </joint>
  <link name="stage_x_link"/>
  <joint name="stage_y" type="prismatic">
    <parent link="stage_x_link"/><child link="stage_y_link"/><axis xyz="0 1 0"/>
    <limit lower="-1" upper="1" effort="500" velocity="1"/>
  </joint>
  <link name="stage_y_link"/>
  <joint name="stage_z" type="prismatic">
    <parent link="stage_y_link"/><child link="stage_z_link"/><axis xyz="0 0 1"/>
    <limit lower="-1" upper="1" effort="500" velocity="1"/>
  </joint>
  <link name="stage_z_link"/>
  <joint name="stage_yaw" type="continuous">
    <parent link="stage_z_link"/><child link="stage_yaw_link"/><axis xyz="0 0 1"/>
    <limit effort="500" velocity="3"/>
  </joint>
  <link name="stage_yaw_link"/>
  <joint name="stage_pitch" type="continuous">
    <parent link="stage_yaw_link"/><child link="stage_pitch_link"/><axis xyz="0 1 0"/>
    <limit effort="500" velocity="3"/>
  </joint>
  <link name="stage_pitch_link"/>
  <joint name="stage_roll" type="continuous">
    <parent link="stage_pitch_link"/><child link="stage_roll_link"/><axis xyz="1 0 0"/>
    <limit effort="500" velocity="3"/>
  </joint>
  <link name="stage_roll_link"/>
</robot>
