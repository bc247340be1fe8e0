<?xml version="1.0" encoding="UTF-8"?>
<!-- A profile can overflow the shared memory, and push out other packets. Their topics then
     wait for the next heartbeat. The default of 3 s is long enough to latch a hold. -->
<profiles xmlns="http://www.eprosima.com">
  <data_writer profile_name="myoros" is_default_profile="true">
    <times>
      <heartbeatPeriod>
        <sec>0</sec>
        <nanosec>200000000</nanosec>
      </heartbeatPeriod>
    </times>
  </data_writer>
</profiles>
