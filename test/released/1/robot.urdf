<robot name="finger">
  <link name="world"/>
  <joint name="bend" type="revolute">
    <parent link="world"/><child link="finger"/>
    <limit lower="0" upper="1" effort="1" velocity="2"/>
  </joint>
  <link name="finger"/>
  <joint name="slide" type="prismatic">
    <parent link="world"/><child link="slider"/>
    <limit lower="0" upper="0.07" effort="100" velocity="1"/>
  </joint>
  <link name="slider"/>
</robot>
