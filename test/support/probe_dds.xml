<?xml version="1.0" encoding="UTF-8"?>
<!-- A rig that starts can miss the probe's announcement. At the default of one in 3 s, the probe
     would then not hear the start of the signal. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="probe" is_default_profile="true">
    <rtps>
      <builtin>
        <discovery_config>
          <leaseAnnouncement>
            <sec>0</sec>
            <nanosec>200000000</nanosec>
          </leaseAnnouncement>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>
