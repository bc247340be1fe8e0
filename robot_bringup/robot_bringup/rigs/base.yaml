# The nodes that every rig has. A rig extends this file; it cannot run alone.
format: myoros-rig
version: 1
wearer: {source: sim, calibration: meattini, script: grasps, method: default}

arguments:
  source: {default: sim, description: "sim, replay:FILE, topic, or a device."}
  profile: {default: "", description: "The wearer's profile. With sim or a bag it may be empty."}
  record: {default: "", description: "The bag to create. Empty: only tasks are recorded. none: not even they."}
  duration: {default: "0", description: "Seconds until the run ends. 0: no limit."}
  speed: {default: "1", description: "Times real time, for a file or sim. 0: as fast as it goes."}
  rate: {default: "", description: "The source's rate in Hz, if it does not say."}
  channels: {default: "", description: "A count, or which channels to use."}
  unit: {default: "", description: "V, mV, uV or counts, if the source does not say."}
  kind: {default: "", description: "raw or envelope, if the source does not say."}
  layout: {default: "", description: "ring, loose, rings:COUNT or grid:ROWSxCOLUMNS."}
  topic: {default: "", description: "For a replay: the topic of another lab's bag, or an XDF stream."}
  field: {default: "", description: "For a replay: that topic's numeric field, or a MAT variable."}
  labels: {default: "", description: "For a replay: the column with the labels, or none."}
  allow_simulated:
    default: "false"
    choices: ["true", "false"]
    description: Let a simulated or replayed signal move real actuators.
  discovery:
    default: localhost
    choices: [localhost, subnet]
    description: subnet lets other machines see the rig, and so command its robot.
  joy:
    default: "false"
    choices: ["true", "false"]
    description: Publish each decision as sensor_msgs/Joy.
  udp: {default: "", description: "HOST:PORT that gets each decision as a line of JSON."}
  headless: {default: "false", choices: ["true", "false"], description: Start no display.}
  port: {default: "8080", description: The dashboard's port.}
  host: {default: 127.0.0.1, description: "Where the dashboard listens. 0.0.0.0: for a tablet too."}
  folder: {default: ~/myoros, description: Where the dashboard keeps recordings and profiles.}
  wearer: {default: "", description: "Who wears the band. It goes into the bag, as do the next two."}
  visit: {default: "", description: "Which visit of a study this is."}
  condition: {default: "", description: "Which condition of a study this is."}
  study: {default: "", description: "A study file, for the dashboard to follow."}

nodes:
  supervisor:
    run: emg_runtime/supervisor
    parameters: {wearer: $wearer, visit: $visit, condition: $condition}
  source:
    run: emg_driver/source
    parameters:
      source: $source
      duration: $duration
      speed: $speed
      rate: $rate
      channels: $channels
      unit: $unit
      kind: $kind
      topic: $topic
      field: $field
      labels: $labels
      layout: $layout
  recorder:
    run: emg_driver/recorder
    own_process: true
    listener: true
    parameters: {bag: $record}
  dashboard:
    run: emg_dashboard/dashboard
    unless: {headless: "true"}
    own_process: true
    listener: true
    awaited: false
    parameters:
      port: $port
      host: $host
      folder: $folder
      study: $study
      calibration: $wearer.calibration
      method: $wearer.method
  decisions:
    run: emg_processing/decisions
    unless: {joy: "false", udp: ""}
    parameters: {joy: $joy, udp: $udp}
