rosbag2_bagfile_information:
  version: 9
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 1798175891908342088
  duration:
    nanoseconds: 1334130287
  message_count: 1405
  topics_with_message_count:
  - topic_metadata:
      name: /emg/raw
      type: emg_msgs/msg/EmgBlock
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_ecb9452ec4e5be519e665b6b7426432e946dbda39dd4a47e7643f391f9873c92
    message_count: 192
  - topic_metadata:
      name: /emg/cue
      type: emg_msgs/msg/Cue
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_5f89b53e6f430c6c4a35225efa0c60cd2b95a428e7ae8372a11f27fe6972310f
    message_count: 4
  - topic_metadata:
      name: /emg/profile
      type: emg_msgs/msg/ActiveProfile
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 1
        reliability: reliable
        durability: transient_local
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_538636e9e9877313700a0a16a607a4018c1146dbfae0629735bb4108a95b1d5e
    message_count: 1
  - topic_metadata:
      name: /emg/rms
      type: emg_msgs/msg/ChannelValues
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_e4b447e2e8ca7a65d854d8994953b3910cf3eeddb477767e1ed7c9f75ab35b9a
    message_count: 192
  - topic_metadata:
      name: /emg/features
      type: emg_msgs/msg/Features
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_f72c07091fea6d9b937fb3c6087f3b4a3379d4dd30b6113ee083c0a6b1ed782d
    message_count: 192
  - topic_metadata:
      name: /emg/gesture
      type: emg_msgs/msg/Gesture
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_d309eee6b4c69fcfceef99c504e55d509092e47732534f553fe744e7a98c261a
    message_count: 192
  - topic_metadata:
      name: /emg/drives
      type: emg_msgs/msg/Drives
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_56de95874ef5c2295832eb9d5a67fa37c113b5bb4c7d9baa61e3816d22315e84
    message_count: 192
  - topic_metadata:
      name: /emg/quality
      type: emg_msgs/msg/Quality
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_86df4c8d114e15c7675c6ed9426b0c8c345a58de8c22db1c8340eda705d2431a
    message_count: 24
  - topic_metadata:
      name: /emg/imu
      type: sensor_msgs/msg/Imu
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_7d9a00ff131080897a5ec7e26e315954b8eae3353c3f995c55faf71574000b5b
    message_count: 0
  - topic_metadata:
      name: /emg/envelope
      type: emg_msgs/msg/ChannelValues
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_e4b447e2e8ca7a65d854d8994953b3910cf3eeddb477767e1ed7c9f75ab35b9a
    message_count: 0
  - topic_metadata:
      name: /emg/velocity
      type: emg_msgs/msg/Velocity
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_9adfa192aa614d6eeeaab9a4e1f7619a5b39ed541c34b9541fdfe1b374f17355
    message_count: 0
  - topic_metadata:
      name: /emg/force_level
      type: emg_msgs/msg/ForceLevel
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_a4595af705889767d553a2087a4997e60e3e37a502cc827e9ce55d79b035eca1
    message_count: 0
  - topic_metadata:
      name: /emg/burst
      type: emg_msgs/msg/Burst
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_b28efb32d046b4c178858fc1ac5fcf1bb9dd07f7bdee3bd9855ac899cabfbeb2
    message_count: 0
  - topic_metadata:
      name: /grasp/reference
      type: emg_msgs/msg/GraspReference
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_5792adb6a0e879abfb630b01e9fa1353634814688a37993b38bd7b8d474da9e2
    message_count: 192
  - topic_metadata:
      name: /grasp/state
      type: emg_msgs/msg/GraspState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 1
        reliability: reliable
        durability: transient_local
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_b35293143aecac9e12f6a9269a9c17916e5fca846fde48eb11922a35c77cb44d
    message_count: 4
  - topic_metadata:
      name: /hand/command
      type: emg_msgs/msg/HandCommand
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_aa977bca2a92557ed9cf49318969cd59271f37a6d1d4b8dc3aa32d4b0b34a57f
    message_count: 189
  - topic_metadata:
      name: /hand/servos
      type: emg_msgs/msg/ServoStates
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_6781bb595215d2f12120dac41aed570613a80778be47aa1e81d3c76d04218115
    message_count: 0
  - topic_metadata:
      name: /arm/twist
      type: geometry_msgs/msg/TwistStamped
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_5f0fcd4f81d5d06ad9b4c4c63e3ea51b82d6ae4d0558f1d475229b1121db6f64
    message_count: 0
  - topic_metadata:
      name: /arm/pose
      type: geometry_msgs/msg/PoseStamped
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_10f3786d7d40fd2b54367835614bff85d4ad3b5dab62bf8bca0cc232d73b4cd8
    message_count: 0
  - topic_metadata:
      name: /arm/command
      type: emg_msgs/msg/ArmCommand
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_f572c8eb0c1eac1d86225575e83ad745fa512adff8d89e75c080f9f5f06ad4b7
    message_count: 0
  - topic_metadata:
      name: /pam/pressure
      type: emg_msgs/msg/Pressure
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_db1c2cf707ffc313dad977943b485c09fce7629ab20c3f148ee96f74e0740c3d
    message_count: 0
  - topic_metadata:
      name: /pam/state
      type: emg_msgs/msg/MuscleState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_db504baf8d11ccd72737e395b173070e8419545043383aefa28fabff6cb73af3
    message_count: 0
  - topic_metadata:
      name: /study/state
      type: emg_msgs/msg/TaskState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_fe7445ad8be05ecef910507b2471ab341b8b1b68bf9958adc479e67734731616
    message_count: 0
  - topic_metadata:
      name: /study/trial
      type: emg_msgs/msg/Trial
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_d2c6b04fb14e46475ef66e9cb36b19d2fa5885c2e739558774957cedd6f0ea6b
    message_count: 0
  - topic_metadata:
      name: /study/grasp
      type: emg_msgs/msg/GraspTrial
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_29d3b5240cd11151d375cf0f71cd54a8790f0cef74acfc6c1103a12116617e0a
    message_count: 0
  - topic_metadata:
      name: /twin/state
      type: emg_msgs/msg/TwinState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_ccc29edb613c9b95bee8067a44e19f2ffc341d6f635866709b7877f866c01e31
    message_count: 0
  - topic_metadata:
      name: /joint_states
      type: sensor_msgs/msg/JointState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_a13ee3a330e346c9d87b5aa18d24e11690752bd33a0350f11c5882bc9179260e
    message_count: 22
  - topic_metadata:
      name: /robot_description
      type: std_msgs/msg/String
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 1
        reliability: reliable
        durability: transient_local
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18
    message_count: 1
  - topic_metadata:
      name: /markers
      type: visualization_msgs/msg/MarkerArray
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_86cb8800b6fb05b5eff1abd7a56f62a5641d3ae9a1c29e78e67e704f1d067dcf
    message_count: 6
  - topic_metadata:
      name: /diagnostics
      type: diagnostic_msgs/msg/DiagnosticArray
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e
    message_count: 1
  - topic_metadata:
      name: /sim/intent
      type: emg_msgs/msg/Intent
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 500
        reliability: reliable
        durability: volatile
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_90f2ce3c1db98c8c84a067861216927b2218bf5e61eed106eb453983f300fddc
    message_count: 0
  - topic_metadata:
      name: /rig/config
      type: std_msgs/msg/String
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        depth: 1
        reliability: reliable
        durability: transient_local
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18
    message_count: 1
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - hand_bag_0.mcap
  files:
  - path: hand_bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 1798175891908342088
    duration:
      nanoseconds: 1334130287
    message_count: 1405
  custom_data:
    myoros_version: '1'
    myoros_summary: '{"started": 1798175891.9083421, "samples": 960, "rate": 200.0,
      "channels": 4, "unit": "V", "origin": "simulated", "classes": ["neutral", "fist",
      "open"], "finished": true}'
  ros_distro: jazzy
