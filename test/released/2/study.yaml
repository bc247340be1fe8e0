format: myoros-study
version: 1
wearers: [first, second]
visits: 2
conditions: [{name: time, method: hudgins}, seated]
