# The nodes that every rig has. A rig extends this file; it cannot run alone.
format: myoros-rig
version: 1

arguments:
  source: {default: sim, description: "sim, replay:FILE, topic, or a device."}
  profile: {default: "", description: "The wearer's profile. With sim or a bag it may be empty."}
  record: {default: "", description: "The bag to create. Empty: do not record."}
  duration: {default: "0", description: "Seconds until the run ends. 0: no limit."}
  speed: {default: "1", description: "Times real time, for a file or sim. 0: as fast as it goes."}
  rate: {default: "", description: "The source's rate in Hz, if it does not say."}
  channels: {default: "", description: "A count, or which channels to use."}
  unit: {default: "", description: "V, mV, uV or counts, if the source does not say."}
  kind: {default: "", description: "raw or envelope, if the source does not say."}
  allow_simulated:
    default: "false"
    choices: ["true", "false"]
    description: Let a simulated or replayed signal move real actuators.
  headless: {default: "false", choices: ["true", "false"], description: Start no display.}
  port: {default: "8080", description: The dashboard's port.}

nodes:
  supervisor:
    run: emg_runtime/supervisor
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
  recorder:
    run: emg_driver/recorder
    unless: {record: ""}
    own_process: true
    listener: true
    parameters: {bag: $record}
