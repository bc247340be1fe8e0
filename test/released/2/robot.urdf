<robot name="finger">
  <link name="palm"/>
  <joint name="knuckle" type="revolute">
    <parent link="palm"/><child link="proximal"/>
    <limit lower="0" upper="1" effort="1" velocity="2"/>
  </joint>
  <link name="proximal"/>
  <joint name="tip" type="revolute">
    <parent link="proximal"/><child link="distal"/><origin xyz="0 0 0.04"/>
    <limit lower="0" upper="1" effort="1" velocity="2"/>
  </joint>
  <link name="distal"/>
</robot>
